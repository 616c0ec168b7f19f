//! Each construct of XCSP3-core states what its specification says.

use arcwise_format::Instance;

use crate::{brief, convert, native, rows, stated, with_constraints, with_objective, with_variables};

const GOLDEN: &str = include_str!("../../../tests/golden/version-2.xml");

#[track_caller]
fn assert_states(constraints: &str, expected: &[&str]) {
    assert_eq!(stated(with_constraints(constraints)), expected);
}

#[track_caller]
fn assert_same(constraints: &str, respelt: &str) {
    assert_eq!(stated(with_constraints(constraints)), stated(with_constraints(respelt)));
}

#[test]
fn every_constraint_of_the_core_is_stated_as_written() {
    let task = |origin, length, end| format!("Task {{ origin: Some({origin}) length: Some({length}) end: {end} }}");
    let expected = [
        "Table { list: [v0 v1] relation: 0 }",
        "Member { item: v9 ranges: [(1 1) (3 5)] semantics: Conflicts }",
        "Table { list: [v11 v0] relation: 1 }",
        "Intension([v11 1 Eq/2 v9 1 9223372036854775807 In/3 v10 v3 Dist/2 4 Lt/2 Or/3])",
        "Regular { list: [v0 v1 v2 v3] transitions: 2 start: 0 finals: [0 1] }",
        "Mdd { list: [v0 v1] transitions: 3 }",
        "AllDifferent { list: [v0 Expression([v1 1 Add/2])] except: [] }",
        "AllDifferentLists { lists: [[v0 v1] [v2 v3]] except: [[0 0]] }",
        "AllDifferentMatrix { rows: [[v0 v1] [v2 v3]] except: [0] }",
        "AllEqual { list: [v4 v7] except: [] }",
        "Ordered { list: [v0 v1 v2] lengths: Some([2 v9]) comparison: Le }",
        "Lex { lists: [[v4] [v7]] is_matrix: true comparison: Ge }",
        "Precedence { list: [v0 v1 v2 v3] values: Some([0 1]) is_covered: true }",
        "Sum { list: [v0 v1 v9] coefficients: Some([2 2 -1]) condition: Compare(Ge 3) }",
        "Sum { list: [v4 v5 v6] coefficients: Some([2 2 -1]) condition: Compare(Ge v10) }",
        "Count { list: [v0 v1 v2 v3] values: [1 v9] condition: In([(1 2)]) }",
        "NValues { list: [v0 v1 v2 v3] except: [0] condition: NotIn([(1 1) (3 3)]) }",
        "Cardinality { list: [v0 v1 v2 v3] values: [0 1 2] occurs: [Exactly(1) Between(0 2) Exactly(v9)] \
         is_closed: true }",
        "Extremum { extreme: Minimum list: [v0 v1 v2 v3] condition: Compare(Eq v9) }",
        "ExtremumIndex { extreme: Maximum list: [v0 v1 v2 v3] start: 1 rank: Last condition: Compare(Ne 2) }",
        "Element { list: [3 v1 5] start: 0 index: Some(v0) rank: Any condition: Compare(Eq v9) }",
        "ElementMatrix { rows: [[1 2] [3 4]] starts: [0 0] indices: [v0 v1] condition: Compare(Lt v9) }",
        "Channel { list: [v0 v1 v2 v3] start: 0 }",
        "ChannelLists { lists: [[v0 v1] [v4 v5 v6]] starts: [0 1] }",
        "ChannelValue { list: [v4 v5 v6] start: 0 value: v9 }",
        &format!(
            "NoOverlap {{ boxes: [[{} {}] [{} {}]] ignores_zero: false }}",
            task("v0", "1", "None"),
            task("v1", "v9", "None"),
            task("v2", "2", "None"),
            task("v3", "0", "None")
        ),
        &format!(
            "Cumulative {{ tasks: [{} {}] heights: [1 v9] condition: Compare(Le 4) only_while_running: false }}",
            task("v0", "2", "Some(v2)"),
            task("v1", "3", "Some(v3)")
        ),
        "BinPacking { list: [v0 v1] sizes: [3 4] bins: InUse(Compare(Le 5)) }",
        "BinPacking { list: [v0 v1] sizes: [3 4] bins: Each { conditions: [Compare(Le 5) In([(0 4)])] start: 0 } }",
        "BinPacking { list: [v0 v1] sizes: [3 4] bins: Each { conditions: [Compare(Eq v9) Compare(Eq v10)] \
         start: 0 } }",
        "Knapsack { list: [v0 v1] sums: [([1 2] Compare(Le 9)) ([3 4] Compare(Ge v9))] }",
        "Circuit { list: [v0 v1 v2 v3] start: 0 size: Some(v9) }",
        "Instantiation { list: [v0 v1] values: [Some(1) None] }",
        "Clause([v4 Expression([v5 Not/1])])",
        "Intension([v0 v2 Ne/2])",
        "Intension([v2 v0 Ne/2])",
    ];
    assert_eq!(stated(GOLDEN), expected);
}

#[test]
fn variables_symbols_and_tuples_are_stated_as_written() {
    let native = native(GOLDEN);
    let outline = native.outline();
    let domains = [vec![(0, 9)], vec![(0, 0), (1, 1)], vec![(-5, -5), (2, 4)], vec![(i64::MIN, i64::MAX)]];
    assert_eq!(outline.domains[..4], domains);
    assert_eq!(outline.variables, [0, 0, 0, 0, 1, 1, 1, 1, 2, 3, 3, 4]);
    assert_eq!(brief(&outline.names()[7..]).replace('"', ""), {
        "[(m[1][0] false) (m[1][2] false) (y false) (z false) (colour true)]"
    });
    assert_eq!(outline.symbols, ["red", "green", "blue"]);
    assert_eq!(rows(&native, 0), [[Some(1), None], [Some(300), Some(-2)]]);
    assert_eq!(rows(&native, 1), [[0, 1].map(Some), [2, 2].map(Some)]);
    assert_eq!(rows(&native, 2), [[0, 0, 1].map(Some), [1, 1, 0].map(Some)]);
    assert_eq!(native.instance(), &Instance::default());
}

#[test]
fn others_takes_the_remaining_cells_and_as_copies_them() {
    let others = "<domain for='others'> 7 </domain> <domain for='a[1]'> 8 </domain>";
    let copies = "<array id='b' size='[3]' as='a'/> <var id='c' as='a[1]'/> <array id='d' size='[2]' as='c'/>";
    let native = native(with_variables(&format!("<array id='a' size='[3]'>{others}</array>{copies}")));
    assert_eq!(native.outline().variables, [0, 1, 0, 0, 1, 0, 1, 1, 1]);
}

#[test]
fn compact_lists_expand_in_row_major_order_and_skip_holes() {
    assert_states("<clause> m[][1..2] x[3..3] 0..1 -2x2 </clause>", &["Clause([v5 v6 v8 v9 v3 0 1 -2 -2])"]);
    let holed = GOLDEN.replace("m[0][0] not(m[0][1])", "m[][] m[][1]");
    assert!(stated(holed).contains(&"Clause([v4 v5 v6 v7 v8 v5])".into()));
    let cube = with_constraints("<lex><matrix> m[1][][] </matrix><operator>lt</operator></lex>");
    let expected = "Lex { lists: [[v8 v9] [v10 v11]] is_matrix: true comparison: Lt }";
    assert_eq!(stated(cube.replace("[2][3]", "[2][2][2]")), [expected]);
}

#[test]
fn arguments_may_be_expressions_and_the_rest_may_be_operands() {
    assert_states(
        "<group><intension> eq(%1,add(%0,%...),max(%...)) </intension>
         <args> 1 y x[0..1] </args> <args> neg(y) 2 mul(x[0],3) </args></group>",
        &[
            "Intension([v10 1 v0 v1 Add/3 v0 v1 Max/2 Eq/3])",
            "Intension([2 v10 Neg/1 v0 3 Mul/2 Add/2 v0 3 Mul/2 Max/1 Eq/3])",
        ],
    );
    assert_states(
        "<group><intension> notin(%0,set(%...)) </intension><args> y </args><args> y 1 2 </args></group>",
        &["Intension([v10 NotIn/1])", "Intension([v10 1 2 NotIn/3])"],
    );
}

#[test]
fn a_parameter_may_stand_for_a_constant_or_a_range() {
    let nvalues =
        |except, set| format!("<nValues> x[] <except>{except}</except><condition>(in,{set})</condition></nValues>");
    let group = format!("<group>{}<args> 0 1..3 </args><args> 5 2 </args></group>", nvalues("%0", "%1"));
    assert_same(&group, &(nvalues("0", "1..3") + &nvalues("5", "{2}")));
}

#[test]
fn a_group_stores_its_template_and_its_table_once() {
    let group = |members| {
        let table = format!("<extension><list> %... </list><supports>{}</supports></extension>", "(1,2)".repeat(500));
        with_constraints(&format!("<group>{table}{}</group>", "<args> x[0] x[1] </args>".repeat(members)))
    };
    assert_eq!(convert(group(101)).len() - convert(group(1)).len(), 100 * 4);
}

#[test]
fn a_table_without_tuples_takes_the_arity_of_its_list() {
    let blank = |list| format!("<extension><list>{list}</list><conflicts> </conflicts></extension>");
    let groups = format!("<group>{}<args> x[] </args></group><group>{}</group>", blank("%0 y %..."), blank("%..."));
    let native = native(with_constraints(&(groups + &blank("m[][]"))));
    assert_eq!([0, 1, 2].map(|index| native.relation(index).arity), [5, 1, 6]);
}

#[test]
fn a_slide_has_a_constraint_for_each_window() {
    let slide = |circular, lists, template| {
        let slide = format!("<slide circular='{circular}'>{lists}<clause>{template}</clause></slide>");
        stated(with_constraints(&slide)).concat().replace("Clause(", "").replace(')', "")
    };
    assert_eq!(slide(false, "<list> x[] </list>", "%0 %1"), "[v0 v1][v1 v2][v2 v3]");
    assert_eq!(slide(true, "<list> x[] </list>", "%0 %1"), "[v0 v1][v1 v2][v2 v3][v3 v0]");
    assert_eq!(slide(false, "<list offset='2'> x[] y </list>", "%0 %1"), "[v0 v1][v2 v3]");
    assert_eq!(slide(true, "<list offset='2'> x[] y </list>", "%0 %1"), "[v0 v1][v2 v3][v10 v0]");
    assert_eq!(slide(false, "<list collect='3'> x[] </list>", "%..."), "[v0 v1 v2][v1 v2 v3]");
    assert_eq!(slide(false, "<list> y </list>", "%0 %1"), "");
    let two = "<list collect='2'> x[] </list><list offset='2'> m[][] </list>";
    assert_eq!(slide(false, two, "%0 %1 %2"), "[v0 v1 v4][v1 v2 v6][v2 v3 v8]");
}

#[test]
fn short_and_older_spellings_state_the_same() {
    assert_same("<intension> lt( y , 2 ) </intension>", "<intension><function>lt(y,+2)</function></intension>");
    assert_same(
        "<ordered case='strictlyDecreasing'> x[] </ordered>",
        "<ordered><operator>gt</operator><list>x[]</list></ordered>",
    );
    assert_same("<circuit startIndex='1'> x[] </circuit>", "<circuit><list startIndex='1'>x[]</list></circuit>");
    let knapsack = |first| {
        format!("<knapsack>y<weights>2</weights>{first}<profits>3</profits><condition>(ge,1)</condition></knapsack>")
    };
    assert_same(&knapsack("<limit> 9 </limit>"), &knapsack("<condition>( le , 9 )</condition>"));
    let packing = |bins| format!("<binPacking><list>y</list><sizes>2</sizes>{bins}</binPacking>");
    assert_same(&packing("<limits> 4x2 </limits>"), &packing("<conditions>(le,4) (le,4)</conditions>"));
}

#[test]
fn what_is_left_out_is_absent_or_has_its_default() {
    assert_states(
        "<precedence> x[0..1] </precedence> <element><list> 1 2 </list><value> y </value></element>
         <noOverlap><origins> y </origins><lengths> 2 </lengths></noOverlap>",
        &[
            "Precedence { list: [v0 v1] values: None is_covered: false }",
            "Element { list: [1 2] start: 0 index: None rank: Any condition: Compare(Eq v10) }",
            "NoOverlap { boxes: [[Task { origin: Some(v10) length: Some(2) end: None }]] ignores_zero: true }",
        ],
    );
}

#[test]
fn each_objective_is_stated_as_written() {
    let objective = |xml: &str| brief(native(xml).outline().objective.as_ref().unwrap());
    let list = "list: [v0 Expression([v9 v10 Mul/2])] coefficients: Some([2 -1])";
    assert_eq!(objective(GOLDEN), format!("Value {{ is_maximised: true aggregate: Sum {list} }}"));
    let types = [("", "Sum"), ("type='product'", "Product"), ("type='minimum'", "Minimum")];
    for (kind, aggregate) in types.into_iter().chain([("type='maximum'", "Maximum"), ("type='nValues'", "NValues")]) {
        assert_eq!(
            objective(&with_objective(&format!("<minimize {kind}> y </minimize>"))),
            format!("Value {{ is_maximised: false aggregate: {aggregate} list: [v10] coefficients: None }}")
        );
    }
}

#[test]
fn notes_blocks_annotations_and_markup_leave_nothing() {
    let plain = with_constraints("<clause>x[0] y</clause>");
    for noted in [
        with_constraints("<block note='y=1'><block><clause id='c' class='k'>x[0] y</clause></block></block>"),
        with_constraints("<clause >x[<!-- 1 -->0]&#32;<![CDATA[y]]></clause >"),
        plain.replace("</instance>", "<annotations><decision> y </decision></annotations></instance>"),
    ] {
        assert_eq!(convert(noted), convert(&plain));
    }
}
