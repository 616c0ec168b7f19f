//! Files that differ only in spelling give the same bytes.

use std::io::Write;

use arcwise_format::{Body, Term};
use lzma_rust2::{LzmaOptions, LzmaWriter, XzOptions, XzWriter};

use crate::{SAMPLE, assert_refused, changed, convert, native};

const TUPLES: &str = "3 -2|127 -128|3 -2";

#[track_caller]
fn assert_same(from: &str, spellings: &[&str]) {
    for to in spellings {
        assert!(convert(changed(from, to)) == convert(SAMPLE), "{to} is read otherwise than {from}");
    }
}

#[test]
fn encodings_and_line_ends_do_not_matter() {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let latin1 = |text: &str| text.chars().map(|character| character as u8).collect::<Vec<u8>>();
    let declared = changed("UTF-8", "UTF-16");
    for xml in [
        format!("\u{feff}{SAMPLE}").into(),
        utf16(&format!("\u{feff}{declared}"), u16::to_le_bytes),
        utf16(&format!("\u{feff}{SAMPLE}"), u16::to_be_bytes),
        utf16(&declared, u16::to_le_bytes),
        utf16(&declared, u16::to_be_bytes),
        declared.clone().into(),
        latin1(&changed("UTF-8", "ISO-8859-1")),
        latin1(&changed("UTF-8", "windows-1252")),
        SAMPLE.replace('\n', "\r\n").into(),
        SAMPLE.replace('\n', "\r").into(),
        SAMPLE.replace(' ', "\t").into(),
        SAMPLE.split_once('\n').unwrap().1.into(),
    ] {
        assert_eq!(convert(xml), convert(SAMPLE));
    }
    assert_refused(latin1(SAMPLE), "in.xml:11: the text is not UTF-8");
}

#[test]
fn markup_inside_tuples_does_not_matter() {
    assert_same(
        TUPLES,
        &[
            "3 -2|1<!-- 9 9| -->27 -128|3 -2",
            "3 -<![CDATA[2|12]]>7 -128|<![CDATA[]]>3 -2",
            "3&#32;-2&#x7c;1&#50;7 -128<!---->|3 -2&#10;",
            "3 -2|<?note > 5 ?>127 -128|3 -2",
            "|\n +3  -2 ||\r\n0127\t-128 | 3 -2 |",
        ],
    );
}

#[test]
fn a_doctype_and_its_entities_do_not_matter() {
    assert_same("<instance>", &["<!DOCTYPE instance SYSTEM 'absent%20file.dtd'><instance>"]);
    let subset = "<!DOCTYPE instance [<!ENTITY row '3 -2'> <!ENTITY two '&row;|127 -128'> <!ENTITY d 'Small'>]>";
    let xml = changed("<instance>", &format!("{subset}<instance>"));
    assert_eq!(convert(xml.replace(TUPLES, "&two;|&row;").replace("\"Small\"", "'&d;'")), convert(SAMPLE));
}

#[test]
fn text_keeps_its_order_around_markup_from_an_entity() {
    let subset = "<!DOCTYPE instance [<!ENTITY rows '3 -2|&#60;!-- -->127'>]><instance>";
    assert_eq!(convert(changed("<instance>", subset).replace(TUPLES, "&rows; -128|3 -2")), convert(SAMPLE));
}

#[test]
fn namespaces_attributes_and_presentation_do_not_matter() {
    assert_same("<instance>", &["<instance xmlns='urn:x'>", "<instance xmlns:s='urn:s' s:type='other'>"]);
    assert_same(r#"name="a" domain="Small"/>"#, &["domain = ' Small' note='/>' name='&#97;' ></variable>"]);
    assert_same(r#"format="XCSP 2.1">"#, &["format='1.1' type='CSP'>", "nbSolutions='0' solution='1 2'><b>x</b>"]);
    assert_same(r#"nbTuples="3""#, &["", "nbTuples='99'", "nbTuples='?'"]);
    let prefixed = SAMPLE.replace("<relation", "<x:relation").replace("</relation", "</x:relation");
    assert_eq!(convert(prefixed.replace("<instance>", "<instance xmlns:x='urn:x'>")), convert(SAMPLE));
}

#[test]
fn the_order_of_sections_does_not_matter() {
    let section = |name: &str| {
        let close = format!("</{name}>");
        &SAMPLE[SAMPLE.find(&format!("<{name} ")).unwrap()..SAMPLE.find(&close).unwrap() + close.len()]
    };
    let mut sections = ["domains", "variables", "relations", "predicates", "constraints"].map(section);
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..100 {
        random.shuffle(&mut sections);
        assert_eq!(convert(format!("<instance>{}</instance>", sections.concat())), convert(SAMPLE));
    }
}

#[test]
fn a_unary_relation_needs_no_bars() {
    assert_same("1|128|-32768", &["1 128 -32768", "1 128|-32768|"]);
}

#[test]
fn postfix_gives_the_code_of_functional() {
    let functional =
        "<functional>iff(xor(or(and(not(eq(x,0)),ge(x,1)),gt(x,2)),le(x,3)),or(lt(x,4),false))</functional>";
    let postfix = "<postfix>x 0 eq not x 1 ge and x 2 gt or x 3 le xor x 4 lt false or iff</postfix>";
    let all = format!("<infix>x</infix>{postfix}<math><apply><ci>x</ci></apply></math>{functional}");
    assert_same(functional, &[postfix, &all, &functional.replace('(', " ( ").replace(',', "\n, ")]);
}

#[test]
fn every_spelling_of_a_global_gives_the_same_terms() {
    assert_same(
        "[{2 a} {-3 b}] <eq/> 12",
        &["[[2 a][-3 b]]<eq></eq>+12", "[ { /var a /coef 2 }{/coef -3 /var b} ]<eq/>12"],
    );
    assert_same(
        "{a 4 <nil/> 2}",
        &["{/height 2 /origin a /duration 4}", "{/origin a /duration 4 /end<nil/>/height 2}"],
    );
    assert_same("2 [a côté 7] b", &["2[ a côté 7 ]b"]);
    assert_same(
        r#"global:allDifferent"/>"#,
        &[
            r#"global:ALLDIFFERENT"><parameters> </parameters></constraint>"#,
            r#"global:alldifferent"><parameters>[a b]</parameters></constraint>"#,
        ],
    );
}

#[test]
fn names_may_hold_brackets_and_other_characters() {
    let native = native(
        "<instance><domains><domain name='D'>0</domain></domains><variables><variable name='x' domain='D'/>
         <variable name='x[0]' domain='D'/><variable name='x[0][1]' domain='D'/><variable name='a.b-$' domain='D'/>
         </variables><constraints><constraint scope='x x[0]' reference='global:allDifferent'>
         <parameters>[x[0] a.b-$ x x[0][1]]</parameters></constraint></constraints></instance>",
    );
    assert_eq!(native.instance().constraints[0].body, Body::AllDifferent([1, 3, 0, 2].map(Term::Variable).into()));
}

fn compressed(text: &[u8]) -> [Vec<u8>; 4] {
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    let mut bzip2 = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    let mut xz = XzWriter::new(Vec::new(), XzOptions::with_preset(0)).unwrap();
    let mut lzma = LzmaWriter::new_use_header(Vec::new(), &LzmaOptions::with_preset(0), None).unwrap();
    for encoder in [&mut gzip as &mut dyn Write, &mut bzip2, &mut xz, &mut lzma] {
        encoder.write_all(text).unwrap();
    }
    [gzip.finish().unwrap(), bzip2.finish().unwrap(), xz.finish().unwrap(), lzma.finish().unwrap()]
}

#[test]
fn compression_does_not_matter_and_must_be_whole() {
    for file in compressed(SAMPLE.as_bytes()) {
        assert_eq!(convert(&file), convert(SAMPLE));
        assert_refused(&file[..file.len() - 3], "cannot decompress");
    }
}

#[test]
fn what_follows_a_gzip_or_bzip2_stream_is_ignored() {
    for file in &compressed(SAMPLE.as_bytes())[..2] {
        for padding in [&[0; 20_000][..], b"\0", b"\n", b"\r\n", b"the end"] {
            assert_eq!(convert([file, padding].concat()), convert(SAMPLE));
        }
    }
}

#[test]
fn lzma_is_read_whatever_its_settings() {
    for (lc, lp, pb, size) in [(3, 0, 0, None), (0, 0, 0, None), (0, 4, 4, None), (6, 1, 1, Some(SAMPLE.len() as u64))]
    {
        let mut options = LzmaOptions::with_preset(0);
        (options.lc, options.lp, options.pb) = (lc, lp, pb);
        let mut lzma = LzmaWriter::new_use_header(Vec::new(), &options, size).unwrap();
        lzma.write_all(SAMPLE.as_bytes()).unwrap();
        let mut file = lzma.finish().unwrap();
        assert_eq!(convert(&file), convert(SAMPLE));
        file[1..5].copy_from_slice(&(1u32 << 30).to_le_bytes());
        assert_eq!(convert(&file), convert(SAMPLE), "with a dictionary of 1 GiB");
    }
}

#[test]
fn the_tagged_notation_gives_what_the_abridged_one_does() {
    assert_same("+8 1..3", &["<i>8</i><interval min='1' max='3'/>", "8<interval min='1' max='3'></interval>"]);
    assert_same(TUPLES, &["<tuple><i>3</i><i>-2</i></tuple> <tuple>127 -128</tuple> 3 -2", "<i>3</i>-2|127 -128|3 -2"]);
    assert_same("int x int y", &["<parameter name='x' type='int'/><parameter name='y' type='int'/>"]);
    assert_same("-4 b", &["<i>-4</i><var name='b'/>"]);
    let first = "<dict><entry key='var'><var name='a'/></entry><entry key='coef'><i>2</i></entry></dict>";
    assert_same("[{2 a} {-3 b}]", &[&format!("<list>{first}<dict>-3 b</dict></list>")]);
}

#[test]
fn extensions_agents_and_stray_text_do_not_matter() {
    let extension = "<extension by='a tool'>1 2|<relation/></extension>";
    for end in SAMPLE.match_indices("</").map(|(end, _)| end) {
        assert_eq!(convert([&SAMPLE[..end], extension, &SAMPLE[end..]].concat()), convert(SAMPLE));
    }
    assert_same(r#"domain="Small"/>"#, &[&format!("domain='Small' agent='A'>{extension}</variable>")]);
    assert_same("<domains", &["<agents nbAgents='1'><agent name='A'/></agents> stray <domains"]);
    assert_same("</constraints>", &["> stray </constraints>"]);
}

#[test]
fn only_a_real_declaration_in_a_doctype_is_an_entity() {
    for subset in ["<!-- <!ENTITY a b -->", "<!-- it's <!ENTITY % a SYSTEM 'b'> -->", "<!ATTLIST a b CDATA \"it's\">"] {
        assert_same("<instance>", &[&format!("<!DOCTYPE instance [{subset}]><instance>")]);
        let xml = changed("<instance>", &format!("<!DOCTYPE instance [{subset}<!ENTITY e SYSTEM 'f'>]><instance>"));
        assert_refused(xml, "the external entity e is not supported");
    }
}

#[test]
fn concatenated_streams_are_read_to_the_end() {
    let (front, back) = SAMPLE.as_bytes().split_at(1000);
    // lzma, the last, has no such thing.
    for (front, back) in compressed(front).into_iter().zip(compressed(back)).take(3) {
        assert_eq!(convert([front, back].concat()), convert(SAMPLE));
    }
}
