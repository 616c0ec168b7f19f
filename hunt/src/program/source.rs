//! Which case a seed stands for.

use arcwise_hunt::{Case, Chance, Family, Language, Recipe, Scale};
use clap::ValueEnum;
use fastrand::Rng;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Size {
    /// Up to eight variables, against brute force
    Tiny,
    /// Up to some hundred variables, engine against engine
    Middling,
    /// Domains of up to billions of values, with a planted solution
    Wide,
}

#[derive(Clone, Copy, Debug)]
pub enum Source {
    Family(Family),
    Shop,
    Fleet,
    /// With one form of constraint or all.
    Recipe(Recipe<'static>),
}

impl Source {
    pub fn of(size: Size, seed: u64) -> Source {
        // The case itself is drawn from the seed, and must not echo these draws.
        let rng = &mut Rng::with_seed(!seed);
        let scale = match size {
            Size::Tiny => rng.pick(&[Scale::Tiny, Scale::Tiny, Scale::Tiny, Scale::Tiny, Scale::Sparse]),
            Size::Middling => Scale::Middling,
            Size::Wide => Scale::Wide,
        };
        let language = match (size, rng.u32(..20)) {
            (Size::Middling, 0..=5) => return Source::Family(rng.pick(&Family::ALL)),
            (Size::Tiny, 18) => return Source::Fleet,
            (Size::Tiny, 19) => return Source::Shop,
            (_, 3..=6) => Language::Xcsp2,
            (_, 7) => Language::Catalog,
            (_, 8 | 9) => Language::WeightedXcsp,
            (Size::Tiny | Size::Middling, 10 | 11) => rng.pick(&[Language::Wcsp, Language::Cfn]),
            _ => Language::Xcsp3,
        };
        let mut forms = language.forms();
        if size != Size::Middling && language != Language::WeightedXcsp && !language.is_toulbar2() && rng.bool() {
            forms = &forms[rng.below(forms.len())..][..1];
        }
        let has_objective = language == Language::Xcsp3 && rng.bool();
        Source::Recipe(Recipe { language, scale, forms, has_objective, ..Recipe::default() })
    }

    /// Such as `xcsp3-cop-circuit-tiny-17`.
    pub fn name(self, seed: u64) -> String {
        let Recipe { language, scale, forms, has_objective, .. } = match self {
            Source::Family(family) => return format!("xcsp2-family-{family:?}-{seed}").to_lowercase(),
            Source::Shop => return format!("xcsp3-cop-shop-tiny-{seed}"),
            Source::Fleet => return format!("xcsp3-cop-fleet-tiny-{seed}"),
            Source::Recipe(recipe) => recipe,
        };
        let language = match language {
            Language::Xcsp3 if has_objective => "xcsp3-cop",
            Language::Xcsp3 => "xcsp3-csp",
            Language::Xcsp2 => "xcsp2",
            Language::Catalog => "catalog",
            Language::WeightedXcsp => "weighted-xml",
            Language::Wcsp => "weighted-wcsp",
            Language::Cfn => "weighted-cfn",
        };
        let form = if let [form] = forms { format!("{form:?}") } else { "mixed".into() };
        format!("{language}-{form}-{scale:?}-{seed}").to_lowercase()
    }

    pub fn case(self, seed: u64) -> Case {
        match self {
            Source::Family(family) => family.case(seed),
            Source::Shop => Case::shop(seed),
            Source::Fleet => Case::fleet(seed),
            Source::Recipe(recipe @ Recipe { scale: Scale::Tiny | Scale::Sparse, .. }) if seed.is_multiple_of(2) => {
                recipe.case(seed).with_few_solutions(seed / 2)
            }
            Source::Recipe(recipe) => recipe.case(seed),
        }
    }
}
