//! Gives a draft the owner, mode, access list and extended attributes of the file that it replaces.

use std::ffi::{OsStr, OsString};
use std::fs::{self, File, Metadata, OpenOptions, Permissions};
use std::io::{self, ErrorKind};
use std::os::unix::fs::{MetadataExt, OpenOptionsExt, PermissionsExt, fchown};
use std::path::Path;

use xattr::FileExt;

use super::{Method, open_to_overwrite};

/// Linux keeps a file's access list in this extended attribute.
const ACCESS_LIST: &str = "system.posix_acl_access";
/// These vouch for the old contents, and the system makes them afresh.
const CHECKSUMS: [&str; 2] = ["security.ima", "security.evm"];

const SET_USER_ID: u32 = 0o4000;
const SET_GROUP_ID: u32 = 0o2000;

pub(super) fn make_private(options: &mut OpenOptions) {
    options.mode(0o600);
}

/// Makes `draft` fit to be renamed over `target`, or finds that it should be copied into it.
pub(super) fn inherit(draft: &File, target: &Path) -> io::Result<Method> {
    let old = fs::metadata(target)?;
    let Err(cause) = copy_all(draft, target, &old) else { return Ok(Method::Rename) };
    // A file that is written in place keeps everything.
    if open_to_overwrite(target).is_ok() {
        return Ok(Method::Overwrite);
    }
    if cause.kind() != ErrorKind::PermissionDenied && cause.kind() != ErrorKind::InvalidInput {
        return Err(cause);
    }
    copy_what_is_allowed(draft, target, &old).map(|()| Method::Rename)
}

/// The owner comes first, since changing it clears set-user-ID and capabilities.
fn copy_all(draft: &File, target: &Path, old: &Metadata) -> io::Result<()> {
    let new = draft.metadata()?;
    if (new.uid(), new.gid()) != (old.uid(), old.gid()) {
        fchown(draft, Some(old.uid()), Some(old.gid()))?;
    }
    for name in attribute_names(target)? {
        copy_attribute(draft, target, &name)?;
    }
    copy_attribute(draft, target, ACCESS_LIST.as_ref())?;
    draft.set_permissions(old.permissions())
}

/// Only root may give a file away, and others only to their own groups. What cannot be kept must
/// give nobody a right.
fn copy_what_is_allowed(draft: &File, target: &Path, old: &Metadata) -> io::Result<()> {
    let _ = fchown(draft, None, Some(old.gid()));
    for name in attribute_names(target)? {
        if name != "security.capability" {
            let _ = copy_attribute(draft, target, &name);
        }
    }
    let new = draft.metadata()?;
    let mut mode = narrowed(old.mode(), new.uid() == old.uid(), new.gid() == old.gid());
    // The list's entry for the group would be another group's.
    let is_list_kept =
        new.gid() == old.gid() && copy_attribute(draft, target, ACCESS_LIST.as_ref()).is_ok();
    if !is_list_kept {
        remove_attribute(draft, ACCESS_LIST.as_ref())?;
        // A list can also shut out someone whom the mode would let in.
        if attribute(target, ACCESS_LIST.as_ref())?.is_some() {
            mode &= !0o077;
        }
    }
    draft.set_permissions(Permissions::from_mode(mode))
}

/// `mode`, less the rights that someone would gain by falling into another class of users.
fn narrowed(mode: u32, has_same_owner: bool, has_same_group: bool) -> u32 {
    let [owner, group, others] = [6, 3, 0].map(|shift| mode >> shift & 0o7);
    let mut allowed = 0o7777;
    if !has_same_owner {
        allowed &= !SET_USER_ID & (0o7700 | (owner * 0o11));
    }
    if !has_same_group {
        allowed &= !SET_GROUP_ID & (0o7700 | ((group & others) * 0o11));
    }
    mode & allowed
}

/// The attributes to copy, apart from the access list. That goes last, as it changes the mode.
fn attribute_names(target: &Path) -> io::Result<Vec<OsString>> {
    let is_wanted = |name: &OsString| name != ACCESS_LIST && !CHECKSUMS.iter().any(|it| name == it);
    match xattr::list(target) {
        Err(cause) if is_unsupported(&cause) => Ok(Vec::new()),
        names => Ok(names?.filter(is_wanted).collect()),
    }
}

/// Also removes what the target lacks, such as the list that the draft got from its folder.
fn copy_attribute(draft: &File, target: &Path, name: &OsStr) -> io::Result<()> {
    match attribute(target, name)? {
        // Setting a security label may be refused even if that changes nothing.
        Some(value) if draft.get_xattr(name).is_ok_and(|own| own.as_ref() == Some(&value)) => {
            Ok(())
        }
        Some(value) => draft.set_xattr(name, &value),
        None => remove_attribute(draft, name),
    }
}

fn attribute(path: &Path, name: &OsStr) -> io::Result<Option<Vec<u8>>> {
    xattr::get(path, name)
        .or_else(|cause| if is_unsupported(&cause) { Ok(None) } else { Err(cause) })
}

fn remove_attribute(draft: &File, name: &OsStr) -> io::Result<()> {
    match draft.get_xattr(name) {
        Ok(Some(_)) => draft.remove_xattr(name),
        Err(cause) if !is_unsupported(&cause) => Err(cause),
        _ => Ok(()),
    }
}

fn is_unsupported(cause: &io::Error) -> bool {
    cause.kind() == ErrorKind::Unsupported || cause.raw_os_error() == Some(libc::ENOTSUP)
}

#[cfg(test)]
mod tests {
    use super::narrowed;

    #[test]
    fn nobody_gains_a_right() {
        assert_eq!(narrowed(0o6750, true, true), 0o6750);
        assert_eq!(narrowed(0o6755, false, true), 0o2755);
        assert_eq!(narrowed(0o6755, true, false), 0o4755);
        // The new group could not read, and the old one could not write.
        assert_eq!(narrowed(0o640, false, false), 0o600);
        assert_eq!(narrowed(0o646, true, false), 0o644);
        // The old owner could not write, and is now one of the others.
        assert_eq!(narrowed(0o466, false, true), 0o444);
    }
}
