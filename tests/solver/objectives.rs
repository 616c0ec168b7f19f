//! XCSP3 and weighted instances: instantiations, `o` lines and bounds.

use serde_json::json;

use super::*;

/// Has a hole and a symbol. The one best solution is worth 14.
pub const PROFIT: &str = r#"<instance format="XCSP3" type="COP">
<variables>
  <array id="m" size="[2][2]"> <domain for="m[0][] m[1][1]"> 1..3 </domain> </array>
  <var id="s" type="symbolic"> red green </var>
</variables>
<constraints> <allDifferent> m[0][] m[1][1] </allDifferent> <intension> ne(s,red) </intension> </constraints>
<objectives> <maximize type="sum"> <list> m[0][] m[1][1] </list> <coeffs> 1 2 3 </coeffs> </maximize> </objectives>
</instance>"#;
const BEST: &str = "<list> m[][] s </list> <values> 1 2 * 3 green </values> </instantiation>";

fn run(instance: &str, flags: &[&str]) -> Answer {
    let home = Home::new();
    home.write("model", instance);
    Answer::of(home.command(&["model"]).args(flags))
}

#[test]
fn an_optimum_is_an_instantiation_with_its_cost_holes_and_symbols() {
    let answer = run(PROFIT, &[]);
    assert_eq!((answer.statuses(), answer.lines("o").last()), (vec!["OPTIMUM FOUND"], Some(&"14")));
    assert_eq!(answer.lines("v"), [format!(r#"<instantiation type="optimum" cost="14"> {BEST}"#)]);
    assert!(answer.lines("c").contains(&"best 14, bound 14, gap 0.00%"));
}

#[test]
fn json_has_both_bounds_and_the_values_by_name() {
    let answer = run(PROFIT, &["--json", "--threads", "2"]).json();
    assert_eq!([&answer["objective"], &answer["bound"], &answer["gap"]], [&json!(14), &json!(14), &json!(0.0)]);
    assert_eq!(answer["values"], json!({"m[0][0]": 1, "m[0][1]": 2, "m[1][1]": 3, "s": "green"}));
}

#[test]
fn without_signals_each_improvement_has_its_instantiation() {
    let answer = run(PROFIT, &["--no-signals"]);
    assert_eq!(answer.statuses(), ["SATISFIABLE", "OPTIMUM FOUND"]);
    assert_eq!(answer.lines("o").len(), answer.lines("v").len());
    assert!(answer.lines("v").last().unwrap().ends_with(BEST));
}

#[test]
fn listing_ignores_the_objective() {
    let answer = run(PROFIT, &["--all"]);
    assert_eq!((answer.lines("o").len(), answer.lines("v").len()), (0, 6));
}

#[test]
fn a_weighted_instance_gives_its_cost_and_plain_values() {
    let answer = run("w 2 2 2 100\n2 2\n2 0 1 9 1\n1 0 2\n1 1 3 0\n", &[]);
    assert_eq!(answer.statuses(), ["OPTIMUM FOUND"]);
    assert_eq!((answer.lines("o").last(), answer.lines("v")), (Some(&"5"), vec!["1 0"]));
}

#[test]
fn what_is_not_read_is_unsupported_with_its_line() {
    let answer = run(&PROFIT.replace("allDifferent", "adhoc"), &[]);
    assert_eq!((answer.code, &*answer.stdout), (Some(1), "s UNSUPPORTED\n"));
    assert!(answer.stderr.starts_with("model:6: "), "{answer:?}");
}

#[test]
fn an_objective_that_may_overflow_is_refused_with_its_line() {
    let answer = run(&PROFIT.replace("> 1 2 3 <", "> 1 2 9000000000000000000 <"), &[]);
    assert!(answer.refusal().starts_with("model:7: the objective may overflow"), "{answer:?}");
}
