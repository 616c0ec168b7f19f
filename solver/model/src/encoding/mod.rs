//! A model as clauses for a SAT solver. An [`Encoder`] holds the literals of the variables, and each other file adds
//! the clauses of one kind of rule to it.

mod adders;
mod channel;
mod circuit;
mod cnf;
mod cover;
mod cumulative;
mod diagram;
mod encoder;
mod functions;
mod globals;
mod integer;
mod lex_leader;
mod partial_sums;
mod short_tables;
mod sums;
mod tables;

pub use cnf::{Cnf, FALSE, TRUE};
pub use encoder::{Encoder, Style};
pub use functions::narrow_results;
pub use integer::Integer;
