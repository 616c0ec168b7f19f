use arcwise_format::Native;
use arcwise_hunt::{Case, Form, Language, Recipe, Scale};
use arcwise_interface::Goal;
use arcwise_search::tuning::TURN;
use arcwise_state::domain::Var;

use super::*;

const MEMORY: u64 = 1 << 30;

/// `None` if the converter refuses the text.
fn native(text: &str) -> Option<Native> {
    Some(Native::from_bytes(arcwise_converter::convert_bytes("test", text.as_bytes()).ok()?).unwrap())
}

fn instance(variables: &str, constraints: &str, objective: &str) -> Native {
    let (kind, objective) = match objective {
        "" => ("CSP", String::new()),
        _ => ("COP", format!("<objectives>{objective}</objectives>")),
    };
    let body = format!("<variables>{variables}</variables><constraints>{constraints}</constraints>{objective}");
    native(&format!(r#"<instance format="XCSP3" type="{kind}">{body}</instance>"#)).unwrap()
}

fn load(native: &Native) -> Problem<'_> {
    arcwise_constraints::load(native, Goal::Satisfy).unwrap().unwrap()
}

/// Searches until the cost is `enough` or the turns are over, and checks every solution on the way.
fn search(problem: &Problem, enough: Value, turns: u32) -> Findings {
    let mut shared = Findings::between(problem.cost.bounds(&problem.domains));
    shared.raise(enough);
    let mut search = Invariants::new(problem, &problem.domains, MEMORY, 1);
    for _ in 0..turns {
        search.run(TURN / 4, &mut shared);
        if let Some(values) = &shared.best {
            assert!(is_solution(problem, values) && problem.cost.linear_part(values) == shared.upper);
        }
        if search.is_done() {
            break;
        }
    }
    shared
}

fn is_solution(problem: &Problem, values: &[Value]) -> bool {
    problem.domains.iter().zip(values).all(|(domain, &value)| domain.contains(value))
        && problem.constraints.iter().all(|constraint| constraint.holds(values))
}

fn cost_of(problem: &Problem, values: &[Value]) -> Value {
    problem.cost.linear_part(values)
        + problem.cost.violations.iter().filter(|soft| !soft.holds(values)).count() as Value
}

/// Makes moves of every kind, undoes some, and compares the state with one that is evaluated from scratch.
fn check_moves(problem: &Problem, seed: u64, steps: u32) {
    let graph = Rc::new(compile::compile(problem, &problem.domains, &[], MEMORY).0);
    let mut mover = Mover::new(&graph, state_at(&graph, &first_values(&graph, &mut Random::new(seed))), seed);
    let penalty = |state: &State| -> f64 {
        state.cells.iter().filter(|cell| cell.weight > 0.0).map(|cell| cell.penalty(cell.value)).sum()
    };
    for step in (0..steps).filter(|_| !graph.decisions.is_empty()) {
        let (before, node) = (penalty(&mover.state), mover.any_decision());
        let change =
            mover.any_violated().and_then(|target| mover.propose(target)).unwrap_or_else(|| mover.wander(node));
        match step % 5 {
            0 => mover.swap(node),
            1 => mover.rearrange(step % 2 == 0),
            2 => mover.reassign(change).and_then(|()| mover.repair(|state| state.rise)),
            3 if step % 2 == 0 => mover.relabel(change),
            _ => mover.reassign(change),
        };
        if step % 3 == 0 {
            mover.state.undo();
        }
        let after = penalty(&mover.state);
        assert!((before + mover.state.rise - after).abs() < 1e-6 * (1.0 + before + after), "seed {seed}");
        mover.state.commit(|_| {});
        let decided: Vec<Value> = graph.decisions.iter().map(|decision| mover.state.value(decision.node)).collect();
        let fresh = state_at(&graph, &decided);
        for &node in graph.constraints.iter().chain([&graph.cost]) {
            assert_eq!(mover.state.value(node), fresh.value(node), "seed {seed}");
        }
        let values: Vec<Value> = graph.variables.iter().map(|&node| fresh.value(node)).collect();
        assert_eq!(mover.state.hard_violations == 0, is_solution(problem, &values), "seed {seed}");
        assert_eq!(fresh.value(graph.cost), cost_of(problem, &values), "seed {seed}");
    }
}

/// Gives some variables random values, a few at a time, and compares each verdict with the constraints themselves.
fn check_judge(problem: &Problem, seed: u64) {
    let mut random = Random::new(seed);
    let given: Vec<Var> = (0..problem.domains.len()).map(Var::at).filter(|_| random.one_in(2)).collect();
    let mut judge = Judge::new(problem, &problem.domains, &given, if seed.is_multiple_of(5) { 0 } else { MEMORY });
    for _ in 0..10 {
        let draw = |at: usize| (given[at], problem.domain(given[at]));
        let drawn: Vec<_> = random.window(given.len(), 3).map(draw).collect();
        let changes: Vec<_> =
            drawn.iter().map(|&(var, domain)| (var, domain.nth(random.rank(domain.size())))).collect();
        changes.iter().for_each(|&(var, value)| judge.assign(var, value));
        let (verdict, values) = (judge.verdict(), judge.values());
        assert!(changes.iter().all(|&(var, value)| values[var.position()] == value), "seed {seed}");
        assert_eq!(verdict.is_solution(), is_solution(problem, &values), "seed {seed}");
        assert_eq!(verdict.is_solution(), judge.violated().next().is_none(), "seed {seed}");
        assert_eq!(verdict.cost, cost_of(problem, &values), "seed {seed}");
    }
}

#[test]
fn the_judge_derives_values_and_names_what_is_violated() {
    let native = instance(
        r#"<array id="x" size="[3]">0..9</array>"#,
        "<intension>eq(x[2],mul(x[0],x[1]))</intension><intension>lt(x[0],x[1])</intension>",
        "<minimize>x[2]</minimize>",
    );
    let problem = load(&native);
    let mut judge = Judge::new(&problem, &problem.domains, &[Var(0), Var(1)], MEMORY);
    let mut judged = |first, second| {
        judge.assign(Var(0), first);
        judge.assign(Var(1), second);
        (judge.verdict().is_solution(), judge.violated().collect::<Vec<_>>(), judge.values()[2])
    };
    assert_eq!(judged(3, 2), (false, vec![1], 6));
    assert!(matches!(judged(4, 5), (false, violated, _) if violated == [0]));
    assert_eq!(judged(0, 10), (false, vec![], 0));
    assert_eq!(judged(2, 4), (true, vec![], 8));
}

#[test]
fn incremental_state_agrees_with_recomputation_and_with_the_constraints() {
    let mut checked = 0;
    for (seed, scale) in (0..1000).zip([Scale::Tiny, Scale::Sparse, Scale::Wide, Scale::Middling].into_iter().cycle()) {
        let model = Recipe { scale, has_objective: seed % 3 > 0, ..Recipe::default() }.case(seed);
        let Some(native) = native(&model.text()) else { continue };
        for goal in [Goal::Satisfy, Goal::MaxCsp] {
            if let Ok(Some(problem)) = arcwise_constraints::load(&native, goal) {
                check_moves(&problem.hardened(), seed, 30);
                check_judge(&problem, seed);
                if !problem.cost.violations.is_empty() {
                    check_moves(&problem, seed, 30);
                }
                checked += 1;
            }
        }
    }
    assert!(checked > 700);
    (0..400).for_each(|seed| check_moves(&load(&Case::random(seed, 8).native()), seed, 30));
}

#[test]
fn the_optimum_of_brute_force_is_reached() {
    let mut solved = 0;
    for seed in 0..600 {
        let model = match seed % 3 {
            0 => Case::in_language(Language::Xcsp3, seed),
            _ => Case::with_objective(&Form::ALL, seed),
        };
        let Some(native) = native(&model.text()) else { continue };
        let Ok(Some(problem)) = arcwise_constraints::load(&native, Goal::Satisfy) else { continue };
        let optimum = model.optimum().map(|value| if model.maximises() { -value } else { value } as Value);
        let found = search(&problem, optimum.unwrap_or(Value::MIN), if optimum.is_some() { 500 } else { 2 });
        assert_eq!(found.best.map(|_| found.upper), optimum, "seed {seed}");
        solved += u32::from(optimum.is_some());
    }
    assert!(solved > 200);
}

#[test]
fn flips_reach_the_optimum_of_pseudo_boolean_problems() {
    for seed in 0..100 {
        let mut random = Random::new(seed);
        let mut weights = || (0..10).map(|_| format!("{} ", random.below(14) as Value - 4)).collect::<String>();
        let sum = |(weights, condition)| {
            format!("<sum><list>x[]</list><coeffs>{weights}</coeffs><condition>{condition}</condition></sum>")
        };
        let constraints = [(weights(), "(le,14)"), (weights(), "(ge,9)"), (weights(), "(ne,12)")].map(sum).concat();
        let objective = format!(r#"<minimize type="sum"><list>x[]</list><coeffs>{}</coeffs></minimize>"#, weights());
        let native = instance(r#"<array id="x" size="[10]">0 1</array>"#, &constraints, &objective);
        let problem = load(&native);
        let assignments = (0..1 << 10).map(|bits| (0..10).map(|at| bits >> at & 1).collect::<Vec<Value>>());
        let costs = assignments.filter(|values| is_solution(&problem, values)).map(|v| problem.cost.linear_part(&v));
        let Some(optimum) = costs.min() else { continue };
        let Invariants { graph, mut best, .. } = Invariants::new(&problem, &problem.domains, MEMORY, seed);
        let Some(mut flips) = Flips::new(&graph, &best.values, seed) else { continue };
        best.lower = optimum;
        flips.advance(100 * TURN, &mut best);
        let state = state_at(&graph, &best.values);
        assert_eq!((best.upper, state.value(graph.cost), state.violated.members()), (optimum, optimum, &[][..]));
    }
}

#[test]
fn only_variables_that_nothing_defines_are_decisions() {
    let native = instance(
        r#"<var id="top">0..99</var><array id="y" size="[4]">0..20</array><array id="x" size="[3]">0..2</array>"#,
        "<allDifferent>x[]</allDifferent><intension>eq(y[0],mul(x[0],x[1]))</intension>
        <sum><list>x[]</list><coeffs>2 3 4</coeffs><condition>(eq,y[1])</condition></sum>
        <element><list>y[0] y[1] x[2]</list><index>x[0]</index><value>y[2]</value></element>
        <extension><list>x[1] x[2] y[3]</list><supports>(0,*,7)(1,*,9)(2,0,1)(2,1,3)</supports></extension>
        <intension>le(add(y[2],3),top)</intension><intension>le(y[3],top)</intension>",
        "<minimize>top</minimize>",
    );
    let problem = load(&native);
    let (graph, _) = compile::compile(&problem, &problem.domains, &[], MEMORY);
    assert_eq!(graph.decisions.iter().map(|decision| decision.var).collect::<Vec<_>>(), [5, 6, 7]);
    assert_eq!(search(&problem, 3, 100).upper, 3);
}

#[test]
fn tour_moves_keep_a_circuit_and_find_the_way_round_a_ring() {
    let place = |node: Value| node * 7 % 30;
    let row = |from| {
        (0..30)
            .map(|to| format!("{} ", (place(from) - place(to)).abs().min(30 - (place(from) - place(to)).abs())))
            .collect::<String>()
    };
    let step =
        |from| format!("<element><list>{}</list><index>x[{from}]</index><value>d[{from}]</value></element>", row(from));
    let steps: String = (0..30).map(step).collect();
    let variables = r#"<array id="x" size="[30]">0..29</array><array id="d" size="[30]">LEAST..15</array>"#;
    for least in ["0", "1"] {
        let constraints = format!("<circuit>x[]</circuit>{steps}");
        let native =
            instance(&variables.replace("LEAST", least), &constraints, r#"<minimize type="sum">d[]</minimize>"#);
        let optimum = if least == "0" { 2 } else { 30 };
        check_moves(&load(&native), 1, 3000);
        assert_eq!(search(&load(&native), optimum, 2000).upper, optimum);
    }
}

#[test]
fn tiny_models_on_wide_domains_are_solved() {
    let models: [&[&str]; 10] = [
        &["eq(mul(x,x),49)"],
        &["eq(mul(x,x),15241383936)", "lt(x,0)"],
        &["eq(add(x,y),10)", "eq(sub(x,y),4)"],
        &["eq(add(x,y,z),551234567)", "eq(sub(x,y),1234567)", "eq(add(y,mul(2,z)),800000000)"],
        &["eq(add(mul(3,x),mul(5,y)),1000003)", "eq(sub(mul(2,x),mul(7,y)),666648)"],
        &["eq(mul(x,y),391)", "gt(x,1)", "gt(y,x)"],
        &["eq(add(mul(x,x),mul(y,y)),625)", "gt(x,0)", "gt(y,x)"],
        &["eq(mod(x,1000),777)", "gt(x,5000000)", "eq(mod(x,7),3)"],
        &["eq(dist(x,y),7654321)", "eq(max(x,y),99999999)", "eq(div(y,1000),z)"],
        &["eq(sub(mul(x,x),mul(3,x)),99970000)"],
    ];
    let variables = ["x", "y", "z"].map(|name| format!(r#"<var id="{name}">-1000000000..1000000000</var>"#)).concat();
    for model in models {
        let constraints: String = model.iter().map(|text| format!("<intension>{text}</intension>")).collect();
        assert!(search(&load(&instance(&variables, &constraints, "")), 0, 1000).best.is_some(), "{model:?}");
    }
}
