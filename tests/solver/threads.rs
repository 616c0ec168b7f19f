//! Several threads, on searches that are long enough for them to trade clauses and split the space.

use super::Home;

/// A Golomb ruler of eight marks, with this greatest length. The shortest has 34.
fn ruler(length: u32, objectives: &str) -> Home {
    let distances: String = (0..8).flat_map(|i| (0..i).map(move |j| format!("sub(x[{i}],x[{j}]) "))).collect();
    let kind = if objectives.is_empty() { "CSP" } else { "COP" };
    let home = Home::new();
    home.write(
        "ruler.xml",
        format!(
            r#"<instance format="XCSP3" type="{kind}">
            <variables> <array id="x" size="[8]"> 0..{length} </array> </variables>
            <constraints>
              <ordered> <list> x[] </list> <operator> lt </operator> </ordered>
              <allDifferent> {distances} </allDifferent>
            </constraints> {objectives} </instance>"#
        ),
    );
    home
}

#[test]
fn threads_reach_the_same_optimum_by_the_same_steps_on_every_run() {
    let home = ruler(80, "<objectives> <minimize> x[7] </minimize> </objectives>");
    let [first, second] = [(); 2].map(|()| home.run(&["ruler.xml", "--threads", "3", "--quiet"]));
    assert_eq!(first.stdout, second.stdout);
    assert!(first.stdout.contains("o 34\ns OPTIMUM FOUND\n"), "{}", first.stdout);
}

#[test]
fn two_copies_of_one_engine_lose_no_solution_and_invent_none() {
    for (length, status) in [(33, "UNSATISFIABLE"), (34, "SATISFIABLE")] {
        let home = ruler(length, "");
        for engine in ["tree", "learning", "sat"] {
            assert_eq!(home.run(&["ruler.xml", "--threads", "2", "--engine", engine]).statuses(), [status], "{engine}");
        }
    }
}
