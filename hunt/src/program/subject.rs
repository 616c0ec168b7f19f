//! What the hunt needs of a case, whether it is a [`Case`] or a [`Model`].

use arcwise_format::Native;
use arcwise_hunt::{Case, Model};

use crate::trial::Fault;

#[derive(Clone)]
pub enum Subject {
    Case(Case),
    Model(Model),
}

impl Subject {
    pub fn text(&self) -> String {
        match self {
            Subject::Case(case) => case.to_xml(),
            Subject::Model(model) => model.text(),
        }
    }

    pub fn extension(&self) -> &'static str {
        self.model().map_or("xml", Model::extension)
    }

    /// Through the converter, so that it is on trial too.
    pub fn native(&self) -> Result<Native, Fault> {
        let converted = arcwise_converter::convert_bytes(&format!("case.{}", self.extension()), self.text().as_bytes());
        Native::from_bytes(converted.map_err(Fault::of_error)?).map_err(Fault::of_error)
    }

    fn model(&self) -> Option<&Model> {
        if let Subject::Model(model) = self { Some(model) } else { None }
    }

    pub fn optimises(&self) -> bool {
        self.model().is_some_and(Model::optimises)
    }

    /// A value of the objective as a cost, of which less is better.
    pub fn as_cost(&self, objective: i128) -> i128 {
        if self.model().is_some_and(Model::maximises) { -objective } else { objective }
    }

    pub fn violated(&self, values: &[i64]) -> u64 {
        match self {
            Subject::Case(case) => case.violated(values),
            Subject::Model(model) => model.violated(values),
        }
    }

    /// 0 if there is no objective, and `None` if it is undefined or forbidden.
    pub fn objective(&self, values: &[i64]) -> Option<i128> {
        self.model().map_or(Some(0), |model| model.objective(values))
    }

    pub fn planted(&self) -> Option<&[i64]> {
        self.model()?.planted()
    }

    /// Each with its objective, by brute force.
    pub fn solutions(&self) -> Vec<(Vec<i64>, i128)> {
        match self {
            Subject::Case(case) => case.solutions().into_iter().map(|values| (values, 0)).collect(),
            Subject::Model(model) => model.scored_solutions(),
        }
    }

    pub fn fewest_violated(&self) -> u64 {
        match self {
            Subject::Case(case) => case.fewest_violated(),
            Subject::Model(model) => model.fewest_violated(),
        }
    }

    /// A model has no disguise, and stays as it is.
    pub fn disguised(&self, seed: u64) -> Subject {
        if let Subject::Case(case) = self { Subject::Case(case.disguised(seed)) } else { self.clone() }
    }

    pub fn shrink(self, mut fails: impl FnMut(&Subject) -> bool) -> Subject {
        match self {
            Subject::Case(case) => Subject::Case(case.shrink(|case| fails(&Subject::Case(case.clone())))),
            Subject::Model(model) => Subject::Model(model.shrink(|model| fails(&Subject::Model(model.clone())))),
        }
    }
}
