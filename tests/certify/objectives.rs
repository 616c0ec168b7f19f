//! `certify answer` on instantiations, objectives and costs.

use crate::{WCSP, WEIGHTED, XCSP3, assert_refused, certify};

const LIST: &str = "x[] y z m[][] h[][] w[] c[]";
const VALUES: &str = "1 2 3 0 5 0x2 1 2 3 4 5 0 *x2 1 1 0 2 3 red blue";

fn judge(instance: &str, output: &str) -> Result<String, String> {
    certify("answer", &[instance.as_bytes(), output.as_bytes()])
}

fn instantiation(list: &str, values: &str) -> String {
    format!("s SATISFIABLE\nv <instantiation> <list> {list} </list> <values> {values} </values> </instantiation>\n")
}

#[test]
fn an_instantiation_passes_in_any_compact_form() {
    let spread = format!("v <instantiation cost='13'>\nv <list>\nc between\nv {LIST} </list> <values> {VALUES}\n");
    for output in [
        instantiation(LIST, VALUES),
        instantiation(
            "c[1] c[0] w[0..3] h[1][1] h[0][0] m[][0] m[][1..2] z y x[]",
            "blue red 1 0 2 3 1 0 0 3 1 2 4 5 0 5 1 2 3 0",
        ),
        format!("o 2\no 13\ns OPTIMUM FOUND\n{spread}v </values>\nv </instantiation>\n"),
        format!("{}{spread}", instantiation(LIST, VALUES)),
        "SAT\n1 2 3 0 5 0 0 1 2 3 4 5 0 1 1 0 2 3 red blue\n".into(),
    ] {
        let verdict = judge(XCSP3, &output).unwrap();
        assert!(verdict.contains("51 of 51 constraints are satisfied, and the objective is 13."), "{verdict}");
    }
}

#[test]
fn a_broken_instantiation_is_refused() {
    let with = |old, new| instantiation(LIST, &VALUES.replace(old, new));
    for (output, reason) in [
        (with("red blue", "red"), "21 values for a list of 22"),
        (with("red blue", "red 2"), "\"2\" is not in the domain of \"c[1]\""),
        (with("red blue", "red black"), "\"black\" is not in the domain of \"c[1]\""),
        (with("red blue", "red *"), "one of its variables has no value"),
        (with("*x2", "* 0"), "a cell with no domain has the value \"0\""),
        (with("red blue", "blue red"), "violated: <extension> (line 20)\nviolated: <intension> (line 30)"),
        (instantiation("y y", "5 5"), "\"y\" is listed twice"),
        (instantiation("q", "5"), "undefined name \"q\""),
        (instantiation(LIST, VALUES).replace("</instantiation>", ""), "no whole line of values"),
    ] {
        assert_refused(judge(XCSP3, &output), reason);
    }
}

#[test]
fn a_wrong_cost_is_refused() {
    let output = instantiation(LIST, VALUES);
    assert_refused(judge(XCSP3, &format!("o 13\no 14\n{output}")), "the last 'o' is \"14\", but the objective is 13");
    assert_refused(judge(XCSP3, &output.replace("<instantiation", "<instantiation cost='12'")), "cost is \"12\"");
}

#[test]
fn an_objective_does_not_excuse_a_violation() {
    let output = instantiation(LIST, &VALUES.replace("red blue", "red red"));
    assert_refused(judge(XCSP3, &format!("o 13\n{output}")), "this is no solution");
}

#[test]
fn each_objective_has_its_value() {
    let verdict = |attribute: &str, content: &str| {
        let variables = "<variables><array id='x' size='[3]'> -9..9 </array><var id='free'> 0 1 </var></variables>";
        let objective = format!("<objectives><minimize {attribute}>{content}</minimize></objectives>");
        judge(&format!("<instance format='XCSP3'>{variables}{objective}</instance>"), &instantiation("x[]", "-2 3 6"))
    };
    let weighted = "<list> x[] </list> <coeffs> 1 2 1 </coeffs>";
    for (attribute, content, value) in [
        ("", "x[0]", "-2"),
        ("", "mul (pow(10,30), x[1])", "3000000000000000000000000000000"),
        ("type='sum'", "x[] 1", "8"),
        ("type='sum'", weighted, "10"),
        ("type='product'", weighted, "-72"),
        ("type='minimum'", "x[]", "-2"),
        ("type='maximum'", "x[0] neg(x[1])", "-2"),
        ("type='nValues'", weighted, "2"),
    ] {
        assert!(verdict(attribute, content).unwrap().contains(&format!(" is {value}.")), "{attribute} {content}");
    }
    assert_refused(verdict("", "div(1,add(x[0],2))"), "its objective is undefined");
}

#[test]
fn costs_add_up_and_the_last_row_of_a_tuple_counts() {
    for (instance, values, cost) in [
        (WEIGHTED, "2 2", 28u64),
        (WEIGHTED, "2 1", 14),
        (WEIGHTED, "0 1", 5_000_000_013),
        (WCSP, "1 2 1", 32),
        (WCSP, "0 1 2", 12),
    ] {
        judge(instance, &format!("o {cost}\ns OPTIMUM FOUND\nv {values}\n")).unwrap();
        assert_refused(judge(instance, &format!("o 0\ns SATISFIABLE\nv {values}\n")), &format!("objective is {cost}"));
    }
}

#[test]
fn a_forbidden_cost_is_no_solution() {
    for (instance, values, reason) in [
        (WEIGHTED, "1 1", "reaches the forbidden"),
        (WEIGHTED, "1 0", "violated: constraint hard"),
        (&WEIGHTED.replace("5000000015", "28"), "2 2", "its cost 28 reaches the forbidden 28"),
        (&WEIGHTED.replace("x,10", "x,-1"), "2 2", "violated: constraint priced"),
        (WCSP, "0 0 2", "its cost 108 reaches the forbidden 100"),
    ] {
        assert_refused(judge(instance, &format!("s SATISFIABLE\nv {values}\n")), reason);
    }
}

#[test]
fn a_signed_cost_is_judged_with_its_decimals_and_its_bound() {
    let judge =
        |cfn: &str, lines: &str| certify("answer", &[cfn.as_bytes(), format!("s SATISFIABLE\n{lines}\n").as_bytes()]);
    let cfn = "{{name >-1.50} {a: [low high]} {{[a] [-1.5 -0.25]}}}";
    assert!(judge(cfn, "o -0.250\nv high").unwrap().contains("the objective is -0.25"));
    assert_refused(judge(cfn, "o -25\nv 1"), "but the objective is -0.25");
    assert_refused(judge(cfn, "v low"), "its cost -1.50 reaches the forbidden -1.50");
}
