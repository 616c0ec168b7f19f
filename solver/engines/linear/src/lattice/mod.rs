//! Systems of linear equations, through the lattice of their integer solutions (Aardal, Hurkens and Lenstra, 2000).
//!
//! Bounds see little of an equation with large weights. Here the equations are solved exactly, which may refute
//! them, and then points of the lattice are sought that lie within the domains.

mod basis;

use std::rc::Rc;

use arcwise_interface::Technique;
use arcwise_model::problem::{Form, Sense};
use arcwise_search::tuning::LATE_START_UP;
use arcwise_search::{Aside, Context, Findings, Outlook, Search, Started, Strategy, Turn, Work};
use arcwise_state::domain::{Domain, Value, Var};
use basis::{Basis, add_multiple};

pub fn strategy<'a>() -> Strategy<'a> {
    Strategy {
        name: "lattice",
        engine: None,
        techniques: &[Technique::Lattice],
        start_up: |context| context.start_up(LATE_START_UP),
        start: Box::new(start),
    }
}

/// Reduction takes about the fourth power of the number of variables.
const MAX_VARIABLES: usize = 200;
/// How far a value outside its domain pushes the target the other way, as a part of the domain's width, and how much
/// of that the target keeps at each trial.
const PUSH: f64 = 0.02;
const MEMORY: f64 = 0.995;
/// The most noise on the target, likewise.
const NOISE: f64 = 0.3;

struct Lattice<'a> {
    context: Rc<Context<'a>>,
    /// The open variables, each with its domain, and the equations over their positions that are still to solve.
    vars: Vec<(Var, Domain)>,
    equations: Vec<(Vec<(Value, usize)>, Value)>,
    /// The solutions of the other equations are this point plus the lattice.
    point: Vec<Value>,
    basis: Basis,
    /// How far the target lies from the middle of each domain, as a part of its width.
    pushes: Vec<f64>,
    values: Vec<Value>,
    rng: fastrand::Rng,
}

/// It takes problems of sums alone, whose open variables are all in equations.
fn start<'a>(context: &Rc<Context<'a>>, _: &mut Findings) -> Started<'a> {
    const UNSUITED: Aside = Aside::Unsuited("the problem is not a small system of linear equations");
    let allowed = &context.compiled().ok_or(Aside::Done)?.allowed[..context.problem.domains.len()];
    let open = (0..).map(Var).zip(allowed.iter().cloned()).filter(|(_, domain)| domain.size() > 1);
    let vars: Vec<(Var, Domain)> =
        Some(open.collect()).filter(|vars: &Vec<_>| vars.len() <= MAX_VARIABLES).ok_or(UNSUITED)?;
    let (mut equations, mut is_used) = (Vec::new(), vec![false; vars.len()]);
    for constraint in &context.problem.constraints {
        let Form::Sum(sum) = &*constraint.form else { return Err(UNSUITED) };
        let (mut terms, mut bound) = (Vec::new(), sum.bound);
        for (&weight, var) in sum.coefficients.iter().zip(&constraint.scope).filter(|_| sum.sense == Sense::Equal) {
            match vars.binary_search_by_key(var, |&(var, _)| var) {
                Ok(at) => terms.push((weight, at)),
                Err(_) => bound -= weight * allowed[var.position()].min(),
            }
        }
        terms.iter().for_each(|&(_, at)| is_used[at] = true);
        equations.extend((!terms.is_empty()).then_some((terms, bound)));
    }
    is_used.iter().all(|&is_used| is_used).then_some(()).ok_or(UNSUITED)?;
    Ok(Box::new(Lattice {
        context: context.clone(),
        point: vars.iter().map(|(_, domain)| domain.min()).collect(),
        basis: Basis::new(vars.iter().map(|(_, domain)| 1.0 / width(domain)).collect()),
        pushes: vec![0.0; vars.len()],
        values: allowed.iter().map(Domain::min).collect(),
        rng: fastrand::Rng::with_seed(context.seed.get()),
        vars,
        equations,
    }))
}

fn width(domain: &Domain) -> f64 {
    (domain.max() - domain.min() + 1) as f64
}

impl Search for Lattice<'_> {
    fn turn(&mut self, budget: Work, shared: &mut Findings) -> Turn {
        let before = self.basis.work;
        while self.basis.work < before + budget && !shared.is_settled() {
            if self.step(shared).is_none() {
                return Turn::Retired(Aside::Limit("its numbers have grown beyond 64 bits"));
            }
        }
        Turn::Worked(self.basis.work - before)
    }

    fn outlook(&self) -> Outlook {
        Outlook::Specialised
    }
}

impl Lattice<'_> {
    /// Solves one more equation, or tries one more point. `None` if the numbers grow too large.
    fn step(&mut self, shared: &mut Findings) -> Option<()> {
        if let Some((terms, bound)) = self.equations.pop() {
            let missing = terms
                .iter()
                .try_fold(bound, |rest, &(weight, at)| rest.checked_sub(weight.checked_mul(self.point[at])?))?;
            match self.basis.restrict(&terms)? {
                (_, 0) if missing == 0 => {}
                (vector, total) if missing.checked_rem(total) == Some(0) => {
                    add_multiple(&mut self.point, missing / total, &vector)?
                }
                _ if missing == Value::MIN => return None,
                _ => shared.close(),
            }
            self.basis.reduce()?;
        }
        let noise = NOISE * self.rng.f64();
        let aim = |((_, domain), push): (&(Var, Domain), &f64)| {
            domain.min() as f64 - 0.5 + width(domain) * (0.5 + push + noise * (self.rng.f64() - 0.5))
        };
        let target: Vec<f64> = self.vars.iter().zip(&self.pushes).map(aim).collect();
        self.basis.round_off(&mut self.point, &target)?;
        self.basis.work += 100 + 20 * target.len() as Work;
        if self.equations.is_empty() && self.judge() {
            shared.offer(&self.values, self.context.problem.cost.linear_part(&self.values));
        }
        Some(())
    }

    /// Whether the point is a solution. Each value that is out of range moves the target.
    fn judge(&mut self) -> bool {
        let mut is_inside = true;
        for (((var, domain), &value), push) in self.vars.iter().zip(&self.point).zip(&mut self.pushes) {
            *push = MEMORY * *push + PUSH * (f64::from(value < domain.min()) - f64::from(value > domain.max()));
            is_inside &= domain.contains(value);
            self.values[var.position()] = value;
        }
        let constraints = &self.context.problem.constraints;
        self.basis.work += if is_inside { 100 * constraints.len() as Work } else { 0 };
        is_inside && constraints.iter().all(|constraint| constraint.holds(&self.values))
    }
}

#[cfg(test)]
mod tests {
    use arcwise_hunt::{Case, sum};
    use arcwise_interface::{Goal, Options};
    use arcwise_state::kernels::Kernels;

    use super::*;

    #[test]
    fn equations_are_refuted_or_solved_as_brute_force_says() {
        let (mut refuted, mut solved) = (0, 0);
        for seed in 0..300 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let equation = |_| {
                let products: Vec<_> = (0..5).map(|var| (rng.i64(-9..10), var)).collect();
                sum(products, "eq", rng.i64(-9..10))
            };
            let case = Case::new(vec![-3..=3; 5], (0..1 + seed % 4).map(equation));
            let (native, options) = (case.native(), Options::default());
            let problem = arcwise_constraints::load(&native, Goal::Satisfy).unwrap().unwrap();
            let (context, mut shared) =
                (Rc::new(Context::new(problem, &options, Kernels::PORTABLE, 1 << 26, seed)), Findings::between((0, 1)));
            let Ok(mut search) = start(&context, &mut shared) else { continue };
            search.turn(arcwise_search::tuning::TURN / 10, &mut shared);
            match shared.best.as_ref() {
                Some(values) => assert!(case.solutions().contains(values), "seed {seed}"),
                None => assert!(!shared.is_settled() || case.solutions().is_empty(), "seed {seed}"),
            }
            solved += u32::from(shared.best.is_some());
            refuted += u32::from(shared.best.is_none() && shared.is_settled());
        }
        assert!(solved > 50 && refuted > 10, "{solved} solved, {refuted} refuted");
    }
}
