//! The log, the table of engines, and the line for an engine that meets a limit.

use super::{Answer, Home};

const KITCHEN: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/kitchen.xml");

/// The `c` lines that tell of an event, without their times.
fn events(answer: &Answer) -> Vec<&str> {
    answer.lines("c").into_iter().filter_map(|line| Some(line.split_once(" s: ")?.1)).collect()
}

#[test]
fn the_log_gives_the_sizes_and_then_who_found_each_solution_and_the_proof() {
    let answer = Home::new().run(&[KITCHEN, "--log", "--engine", "learning"]);
    let events = events(&answer);
    assert_eq!(events[..2], ["loaded: 11 variables, 16 constraints", "presolved: 11 variables, 16 constraints"]);
    assert!(events[2].starts_with("compiled: "), "{events:?}");
    assert!(events.contains(&"learning found a solution of 27"), "{events:?}");
    assert_eq!(events.last(), Some(&"learning finished the proof"));
    let table: Vec<_> = answer.lines("c").into_iter().skip_while(|line| !line.starts_with("engine ")).collect();
    assert!(table[1].starts_with("learning ") && table[1].contains("100.0%"), "{table:?}");
}

#[test]
fn json_has_the_table_and_nothing_is_logged_unasked() {
    let answer = Home::new().run(&[KITCHEN, "--json", "--engine", "tree"]);
    let tree = &answer.json()["engines"][0];
    assert_eq!((tree["name"].as_str(), answer.stderr.as_str()), (Some("tree"), ""));
    assert!(["work", "solutions", "bounds"].iter().all(|key| tree[key].as_u64() > Some(0)), "{tree}");
    assert_eq!(events(&Home::new().run(&[KITCHEN])), [""; 0]);
}

#[test]
fn an_engine_that_meets_a_limit_says_so_unless_the_run_is_quiet() {
    let home = Home::new();
    let variables = r#"<variables> <array id="x" size="[3]"> 1..1000000000 </array> </variables>"#;
    let cubes = "<intension> eq(add(pow(x[0],3),1),mul(x[1],x[1],x[2])) </intension>";
    let body = format!("{variables} <constraints> {cubes} </constraints>");
    home.write("cubes.xml", format!(r#"<instance format="XCSP3" type="CSP"> {body} </instance>"#));
    let told = home.run(&["cubes.xml", "--engine", "sat"]);
    assert_eq!(events(&told), ["sat stands aside: a predicate computes values beyond 64 bits"]);
    assert_eq!(events(&home.run(&["cubes.xml", "--engine", "sat", "--quiet"])), [""; 0]);
}
