//! The families of texts, one kind to a file. To add one, write its file and list it here.

mod command_lines;
mod config_files;
mod config_values;
mod env_files;
mod globs;
mod path_patterns;
mod plain_patterns;
mod recipes;
mod scripts;
mod sets;
mod shell_loops;

use crate::family::Families;

pub(crate) fn run(families: &mut Families<'_>) {
    config_values::run(families);
    config_files::run(families);
    command_lines::run(families);
    env_files::run(families);
    plain_patterns::run(families);
    path_patterns::run(families);
    sets::run(families);
    globs::run(families);
    scripts::run(families);
    recipes::run(families);
    shell_loops::run(families);
}
