//! What search alone cannot do: wide domains, large counts and numbers, and conflicts.

use arcwise_hunt::Case;

use super::{Answer, Home};

const WIDE: &str = r#"<array id="x" size="[4]"> -1000000000..1000000000 </array>"#;

/// Each constraint is an expression, on a line of its own from the second on.
fn run(variables: &str, expressions: &[&str], flags: &[&str]) -> Answer {
    let constraints: String = expressions.iter().map(|it| format!("\n<intension> {it} </intension>")).collect();
    let body = format!("<variables> {variables} </variables> <constraints> {constraints} </constraints>");
    let home = Home::new();
    home.write("model.xml", format!(r#"<instance format="XCSP3" type="CSP"> {body} </instance>"#));
    home.run(&[&["model.xml", "30"], flags].concat())
}

#[test]
fn cycles_and_clashes_on_wide_domains_are_refuted_in_every_mode() {
    let cases: [&[&str]; 12] = [
        &["lt(max(x[0],x[1]),x[2])", "le(x[2],min(x[0],x[3]))"],
        &["gt(max(x[0],x[1]),x[2])", "le(x[0],x[2])", "le(x[1],x[2])"],
        &["eq(x[0],add(dist(x[0],0),3))"],
        &["lt(if(gt(x[3],0),x[0],add(x[0],1)),x[1])", "lt(x[1],x[0])"],
        &["imp(gt(x[3],0),lt(x[0],x[1]))", "imp(le(x[3],0),lt(add(x[0],2),x[1]))", "le(x[1],x[0])"],
        &["lt(mul(x[0],x[1]),x[2])", "le(x[2],x[0])", "ge(x[1],1)", "ge(x[0],0)"],
        &["or(lt(x[0],x[1]),lt(x[1],x[2]),lt(x[2],x[3]))", "ge(x[0],x[1])", "ge(x[1],x[2])", "ge(x[2],x[3])"],
        &["le(x[0],x[1])", "le(x[1],x[0])", "ne(x[0],x[1])"],
        &["eq(x[0],add(mul(6,x[1]),1))", "eq(x[0],add(mul(15,x[2]),2))"],
        &["eq(mod(x[0],4),1)", "eq(mod(x[0],6),2)"],
        &["eq(mod(x[0],4),-1)", "eq(x[0],mul(2,x[1]))"],
        &["eq(mod(x[0],6),3)", "eq(mod(x[1],4),2)", "eq(x[0],add(x[1],mul(2,x[2])))"],
    ];
    for expressions in cases {
        for flags in [&[][..], &["--engine", "tree"], &["--engine", "learning"], &["--count"], &["--all"]] {
            assert_eq!(run(WIDE, expressions, flags).statuses(), ["UNSATISFIABLE"], "{expressions:?} {flags:?}");
        }
    }
}

#[test]
fn a_bound_that_would_creep_to_a_far_solution_jumps_there() {
    let variables = r#"<var id="x"> 0..1000000000000000 </var>"#;
    let answer = run(variables, &["eq(mod(x,99991),5)", "eq(mod(x,99989),700)", "eq(mod(x,99971),11)"], &["--json"]);
    let x = answer.json()["values"]["x"].as_i64().unwrap();
    assert_eq!([x % 99991, x % 99989, x % 99971], [5, 700, 11]);
}

#[test]
fn counts_multiply_over_parts_at_any_node_and_beyond_64_bits() {
    let star: Vec<String> = (1..31).map(|leaf| format!("ne(x[0],x[{leaf}])")).collect();
    let answer = run(
        r#"<array id="x" size="[33]"> 0..10 </array>"#,
        &star.iter().map(|it| &**it).collect::<Vec<_>>(),
        &["--count"],
    );
    assert!(answer.stdout.contains(&format!("d SOLUTIONS 1331{}\n", "0".repeat(30))), "{}", answer.stdout);
}

#[test]
fn a_predicate_beyond_64_bits_is_evaluated_exactly() {
    let variables = r#"<var id="x"> 1..1000000 </var> <var id="y"> 1..1000000 </var>"#;
    let answer = run(variables, &["eq(pow(x,5),mul(pow(10,25),y))", "le(y,243)"], &["--count", "--json"]);
    assert_eq!(answer.json()["count"], 3);
}

#[test]
fn a_conflict_has_no_solution_and_needs_each_member() {
    let mut explained = 0;
    for case in (0..500).map(|seed| Case::random(seed, 5)).filter(|case| case.solutions().is_empty()) {
        let answer = Home::with(&case).run(&["unknown.bin", "--explain", "--json"]).json();
        let members = answer["conflict"].as_array().unwrap().iter();
        let all = case.constraints();
        let conflict = Vec::from_iter(members.map(|member| all[member["position"].as_u64().unwrap() as usize].clone()));
        assert!(
            answer["minimal"] == true && case.with_constraints(conflict.clone()).solutions().is_empty(),
            "{case:?}"
        );
        for member in 0..conflict.len() {
            let mut rest = conflict.clone();
            rest.remove(member);
            assert!(!case.with_constraints(rest).solutions().is_empty(), "{case:?}");
        }
        explained += 1;
    }
    assert!(explained > 10, "only {explained} cases have no solution");
}

#[test]
fn a_conflict_names_lines_and_variables() {
    let answer = run(WIDE, &["lt(x[0],x[1])", "lt(x[2],x[3])", "lt(x[1],x[0])"], &["--explain"]);
    assert!(answer.stdout.contains("c   #0, line 2: x[0] x[1]\nc   #2, line 4: x[0] x[1]\n"), "{}", answer.stdout);
}

#[test]
fn tree_search_steps_in_if_the_learner_stands_aside_and_only_improvers_are_left() {
    let home = Home::new();
    let model = r#"<instance format="XCSP3" type="CSP"> <variables>
        <var id="a"> 1 </var> <var id="b"> 3 </var> <var id="c"> 39 </var> <var id="x"> 6000000000 9000000000 </var>
        </variables> <constraints>
        <element>
          <matrix> (12000000000,12000000000)(12000000000,9000000000)(9000000000,6000000000) </matrix>
          <index> a c </index> <value> x </value>
        </element>
        <maximumArg> <list> x b </list> <condition> (lt,c) </condition> </maximumArg>
        </constraints> </instance>"#;
    home.write("model.xml", model);
    assert_eq!(home.run(&["model.xml", "30", "--max-csp", "--without", "tree"]).statuses(), ["OPTIMUM FOUND"]);
}

#[test]
fn the_sat_engine_does_not_improve_an_objective_by_steps_of_one() {
    let home = Home::new();
    let model = r#"<instance format="XCSP3" type="COP">
        <variables> <var id="x"> 0..3000 </var> <var id="y"> 0..3000 </var> </variables>
        <constraints> <intension> lt(x,y) </intension> </constraints>
        <objectives> <maximize> x </maximize> </objectives> </instance>"#;
    home.write("model.xml", model);
    let answer = home.run(&["model.xml", "30", "--engine", "sat", "--without", "dominance", "--json"]).json();
    assert_eq!(answer["objective"], 2999);
    assert!(answer["statistics"]["nodes"].as_u64().unwrap() < 1000, "{answer}");
}
