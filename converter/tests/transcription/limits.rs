//! What is within a limit is read, and what is beyond it is refused.

use std::io::Write;

use arcwise_format::MAX_EXPRESSION_DEPTH;

use crate::{assert_refused, changed, convert, native, with_expression, with_relation};

#[test]
fn expressions_nest_to_the_limit_without_recursion() {
    let functional =
        |depth| with_expression("functional", &format!("{}x{}", "add(1,".repeat(depth), ")".repeat(depth)));
    let postfix = |depth| with_expression("postfix", &format!("{}x{}", "1 ".repeat(depth), " add".repeat(depth)));
    let depth = MAX_EXPRESSION_DEPTH;
    assert_eq!(native(functional(depth)).instance().predicates[0].code.len(), 2 * depth + 1);
    assert!(convert(functional(depth)) == convert(postfix(depth)));
    assert_refused(functional(depth + 1), "nested beyond the limit");
    assert_refused(postfix(depth + 1), "nested beyond the limit");
}

#[test]
fn deep_elements_and_wide_relations_are_refused() {
    assert_refused(changed("Every construct", &"<b>".repeat(2_000)), "nested beyond the limit");
    assert_refused(with_relation(1_000_001, ""), "the limit of 1000000");
}

#[test]
fn a_cdata_section_cannot_fill_memory() {
    assert_refused(with_relation(1, &format!("<![CDATA[{}]]>", " ".repeat(65 << 20))), "exceeds the limit of 64 MiB");
}

#[test]
fn entities_cannot_expand_without_bound() {
    let document = |subset: &str, text: &str| format!("<!DOCTYPE instance [{subset}]>{}", with_relation(1, text));
    let tower = |percent: &str, sign: char| -> String {
        let level =
            |level: usize| format!("<!ENTITY {percent} e{level} '{}'>", format!("{sign}e{};", level - 1).repeat(10));
        format!("<!ENTITY {percent} e0 '1 '>{}", (1..6).map(level).collect::<String>())
    };
    assert_refused(document(&tower("", '&'), "&e5;"), "Entity too big");
    assert_refused(document("<!ENTITY e '&e;'>", "&e;"), "Entity too big");
    assert_refused(document(&tower("%", '%'), ""), "parameter entities are not supported");
    let long = format!("<!ENTITY e '{}'>", "1 ".repeat(50_000));
    assert_refused(document(&long, &"&e;".repeat(1_000)), "entities might expand beyond the limit");
    assert_refused(document(&long.repeat(20), ""), "no root element within the limit");
}

#[test]
fn compressed_input_cannot_expand_without_bound() {
    let bzip2 = |text: &[u8]| {
        let mut encoder = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::best());
        encoder.write_all(text).unwrap();
        encoder.finish().unwrap()
    };
    let file = [bzip2(b"<instance><presentation>"), bzip2(&vec![b' '; 8 << 20]).repeat(20)].concat();
    assert_refused(file, "the bzip2 data expands beyond the limit");
}
