//! Tests of the whole library and the real executable, with a module for each topic.
#![cfg(unix)]

mod batch;
mod command_line;
mod command_substitution;
mod data_stays_data;
mod dotenv;
mod environment;
mod executable;
mod expand;
mod explain;
mod failures;
mod inspect;
mod machine;
mod matching;
mod output_file;
mod packages;
mod process_substitution;
mod quoting;
mod run;
mod signals;
mod template;
mod template_files;
mod vars;
