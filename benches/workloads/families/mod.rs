//! The families of texts, one kind to a file. To add one, write its file and list it here.

mod plain_patterns;

use crate::family::Families;

pub(crate) fn run(families: &mut Families<'_>) {
    plain_patterns::run(families);
}
