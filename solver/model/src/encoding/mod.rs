//! A model as clauses for a SAT solver. An [`Encoder`] holds the literals of the variables, and each other file adds
//! the clauses of one kind of rule to it.

mod adders;
mod channel;

mod cnf;
mod cover;
mod diagram;
mod differences;
mod encoder;
mod functions;
mod integer;
mod lex_leader;
mod literals;
mod partial_sums;
mod paths;
mod rules;
mod short_tables;
mod sums;
mod tables;
mod templates;

pub use cnf::{Cnf, FALSE, TRUE};
pub use encoder::{Encoder, STYLES, Style};
pub use functions::narrow_results;
pub use integer::Integer;
