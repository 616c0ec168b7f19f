//! Schedules: which engine works when.

pub mod max_csp;
mod pace;
