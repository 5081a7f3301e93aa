//! Standard output.

use std::io::{self, BufWriter, Write};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// As much as a pipe holds.
const BUFFER_SIZE: usize = 64 << 10;

static IS_BEGUN: AtomicBool = AtomicBool::new(false);

/// Whether the subcommand has turned to its output.
pub(crate) fn is_begun() -> bool {
    IS_BEGUN.load(Relaxed)
}

/// Buffered standard output. Call `flush` at the end: dropping it hides a failed write.
pub(crate) fn stdout() -> io::Result<BufWriter<impl Write>> {
    crate::cleanup::stop_if_signalled();
    IS_BEGUN.store(true, Relaxed);
    // `Stdout` would search every block for its last newline, and split the write there.
    #[cfg(unix)]
    let raw = std::fs::File::from(std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned()?);
    #[cfg(not(unix))]
    let raw = io::stdout();
    Ok(BufWriter::with_capacity(BUFFER_SIZE, raw))
}

/// Writes `bytes` as the whole output.
pub(crate) fn print(bytes: &[u8]) -> io::Result<()> {
    let mut out = stdout()?;
    out.write_all(bytes)?;
    out.flush()
}

/// Writes `record` and the byte that ends it.
#[inline]
pub(crate) fn write_record(out: &mut impl Write, record: &[u8], end: u8) -> io::Result<()> {
    out.write_all(record)?;
    out.write_all(&[end])
}
