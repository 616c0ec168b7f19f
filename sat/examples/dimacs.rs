//! Solves a formula in DIMACS format, for `benchmarks/sat.py`. Exits with 10 if it has a model and 20 if not.

use std::error::Error;
use std::process::ExitCode;

use arcwise_sat::{Outcome, Solver, Var};

fn main() -> Result<ExitCode, Box<dyn Error>> {
    let path = std::env::args().nth(1).ok_or("usage: dimacs FILE")?;
    let text = std::fs::read_to_string(path)?;
    let (mut solver, mut clause) = (Solver::new(usize::MAX), Vec::new());
    for word in text.lines().filter(|line| !line.starts_with(['c', 'p'])).flat_map(str::split_ascii_whitespace) {
        let number: i32 = word.parse()?;
        let Some(position) = (number.unsigned_abs() as usize).checked_sub(1) else {
            solver.add_clause(&clause);
            clause.clear();
            continue;
        };
        while solver.vars() <= position {
            solver.new_var();
        }
        clause.push(Var::at(position).with(number > 0));
    }
    let outcome = solver.run(u64::MAX);
    println!("c {} units of work, {:?}", solver.work(), solver.statistics());
    if outcome != Outcome::Satisfiable {
        println!("s UNSATISFIABLE");
        return Ok(ExitCode::from(20));
    }
    let signed = |var: usize| (var as i64 + 1) * if solver.holds(Var::at(var).positive()) { 1 } else { -1 };
    let values: Vec<String> = (0..solver.vars()).map(|var| signed(var).to_string()).collect();
    println!("s SATISFIABLE\nv {} 0", values.join(" "));
    Ok(ExitCode::from(10))
}
