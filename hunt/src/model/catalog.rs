//! What the catalog globals of XCSP 2.1 mean. Each parameter is a child: `items`, or a `single` one.

use std::collections::BTreeSet;

use super::meaning::{Assignment, are_apart, count};
use super::node::Node;
use super::term::{Term, compare};

impl Assignment<'_> {
    pub fn satisfies_global(self, node: &Node) -> bool {
        let terms = |position: usize| &node.children[position].terms;
        let list = |position| self.each(terms(position));
        let single = |position| list(position)[0];
        let distinct = |position| BTreeSet::from_iter(list(position)).len() as i128;
        let rows = |terms: &[Term]| terms.iter().map(|row| self.row(row)).collect::<Vec<_>>();
        match node.tag {
            "among" => count(&list(1), &list(2)) == single(0),
            "atleast" => count(&list(1), &list(2)) >= single(0),
            "atmost" => count(&list(1), &list(2)) <= single(0),
            "global_cardinality" => rows(terms(1)).iter().all(|pair| count(&list(0), &pair[..1]) == pair[1]),
            "nvalue" => distinct(1) == single(0),
            "nvalues" => compare(terms(1)[0].word(), distinct(0), single(2)),
            "not_all_equal" => distinct(0) > 1,
            "lex_less" => list(0) < list(1),
            "lex_lesseq" => list(0) <= list(1),
            "disjunctive" => are_apart(rows(terms(0)).iter().map(|task| (vec![task[0]], vec![task[1]])), true),
            "diffn" => {
                let boxes: Vec<_> = terms(0).iter().map(|sides| rows(sides.parts())).collect();
                let field = |sides: &[Vec<i128>], at: usize| sides.iter().map(|side| side[at]).collect();
                boxes.iter().flatten().all(|side| side[0] + side[1] == side[2])
                    && are_apart(boxes.iter().map(|sides| (field(sides, 0), field(sides, 1))), true)
            }
            other => unreachable!("{other} is no constraint"),
        }
    }
}
