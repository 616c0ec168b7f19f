//! The engines of one CSP take turns by counted work, and the promising ones get more.

use super::{TURN, shares};
use crate::domain::Domain;
use crate::exchange::{Answer, Exchange};
use crate::interface::{Engine, Technique};
use crate::learning::{Finding, Learner, Setting};
use crate::local::{LocalSearch, Start};
use crate::model::{Builder, Model, Rule};
use crate::problem::Problem;
use crate::relaxation;
use crate::session::Session;
use crate::tabulate::Tabulator;
use crate::tree::{Sac, Tree};

/// The relaxation has a single turn, of this length.
const RELAXATION_WORK: u64 = 10 * TURN;

#[derive(Clone, Copy, PartialEq, Debug)]
enum Player {
    Tree,
    Local,
    Learning,
    Sac,
    Relaxation,
}

impl Player {
    /// The work of tree search before its first turn. That is about what it costs to start it.
    fn delay(self, model: &Model) -> f64 {
        let rows = |rule: &Rule| match rule {
            Rule::Listing(constraint) => constraint.form.listed_rows(),
            _ => 0,
        };
        let longest = model.rules.iter().map(|guarded| rows(&guarded.rule)).max().unwrap_or(0);
        let size = model.domains.len() + model.binaries.len() + model.clauses.len() + model.rules.len() + longest;
        let per_item = match self {
            Player::Tree => return 0.0,
            Player::Local => 300.0,
            Player::Learning => 1000.0,
            Player::Sac => 2000.0,
            Player::Relaxation => 3000.0,
        };
        per_item * (size + 3000) as f64
    }
}

pub struct Portfolio<'a> {
    problem: Problem<'a>,
    tabulator: Tabulator<'a>,
    model: Model<'a>,
    /// The domains after the first propagation.
    allowed: Vec<Domain>,
    memory: u64,
    exchange: Exchange,
    tree: Tree<'a>,
    sac: Sac,
    /// These two are built on their first turn, as many instances are solved before it.
    learner: Option<Learner<'a>>,
    local: Option<LocalSearch<'a>>,
    /// Who is still playing, and the work that each has had, over its share. The one most behind is next.
    clocks: Vec<(Player, f64)>,
    /// The work of all so far, and the turns of local search.
    spent: f64,
    local_turns: u64,
    has_only_tables: bool,
}

impl<'a> Portfolio<'a> {
    pub fn new(problem: Problem<'a>, session: &Session, memory: u64) -> Self {
        let options = session.options;
        let mut tabulator = Tabulator::new(session.kernels);
        let model = Builder::satisfaction(&problem, &mut tabulator, options, memory);
        let tree = Tree::new(&model, session.kernels, memory, options.seed);
        let allowed = tree.store().map_or(Vec::new(), |store| model.vars().map(|var| store.domain(var)).collect());
        let players = match options.engine {
            _ if options.incomplete => vec![Player::Local],
            Some(Engine::Local) => vec![Player::Local],
            Some(Engine::Learning) => vec![Player::Learning],
            Some(_) => vec![Player::Tree],
            None => [
                (Player::Tree, Technique::Tree),
                (Player::Local, Technique::Local),
                (Player::Learning, Technique::Learning),
                (Player::Sac, Technique::Sac),
                (Player::Relaxation, Technique::Relaxation),
            ]
            .into_iter()
            .filter_map(|(player, technique)| options.uses(technique).then_some(player))
            .collect(),
        };
        let clocks = players.into_iter().map(|player| (player, player.delay(&model))).collect();
        let has_only_tables = model.rules.iter().all(|guarded| matches!(guarded.rule, Rule::Table { .. }));
        let (exchange, sac) = Default::default();
        Portfolio {
            problem,
            tabulator,
            model,
            allowed,
            memory,
            exchange,
            tree,
            sac,
            learner: None,
            local: None,
            clocks,
            spent: 0.0,
            local_turns: 0,
            has_only_tables,
        }
    }

    pub fn turn(&mut self, session: &mut Session) -> Option<Answer> {
        if self.tree.store().is_none() {
            return Some(Answer::None);
        } else if self.clocks.is_empty() {
            self.clocks.push((Player::Tree, 0.0));
        }
        let next = (0..self.clocks.len()).min_by(|&a, &b| self.clocks[a].1.total_cmp(&self.clocks[b].1))?;
        let player = self.clocks[next].0;
        let before = self.work(player);
        let answer = match player {
            Player::Tree => self.tree.run(TURN, &mut self.exchange, &mut session.statistics),
            Player::Local => self.search_locally(session),
            Player::Learning => self.learn(session),
            Player::Sac => {
                let removed = self.sac.run(&mut self.tree, TURN, &mut self.exchange, &mut session.statistics);
                if removed == 0 || self.sac.is_done(&self.tree) {
                    self.retire(Player::Sac);
                }
                None
            }
            Player::Relaxation => {
                self.retire(Player::Relaxation);
                relaxation::refutes(&self.problem, &self.allowed, RELAXATION_WORK).then_some(Answer::None)
            }
        };
        let (work, share) = (self.work(player).saturating_sub(before) as f64, self.share(player));
        self.spent += work;
        if let Some((_, clock)) = self.clocks.iter_mut().find(|(other, _)| *other == player) {
            *clock += work / share;
        }
        answer
    }

    fn work(&self, player: Player) -> u64 {
        match player {
            Player::Tree | Player::Sac => self.tree.work(),
            Player::Local => self.local_turns * TURN,
            Player::Relaxation => 0,
            Player::Learning => self.learner.as_ref().map_or(0, Learner::work),
        }
    }

    fn share(&self, player: Player) -> f64 {
        match (player, &self.learner, &self.local) {
            (Player::Tree, ..) => shares::tree(self.tree.forecast(), self.spent),
            (Player::Learning, Some(learner), _) => shares::learning(learner.usual_glue(), learner.is_clausal()),
            (Player::Local, _, Some(local)) => {
                shares::local(self.local_turns, local.best().1, self.has_only_tables, self.share(Player::Learning))
            }
            _ => 1.0,
        }
    }

    fn retire(&mut self, player: Player) {
        self.clocks.retain(|&(other, _)| other != player);
    }

    fn search_locally(&mut self, session: &mut Session) -> Option<Answer> {
        let local = self.local.get_or_insert_with(|| {
            let (allowed, cliques) = (&self.allowed[..self.model.originals], &self.model.cliques());
            let (seed, kernels) = (session.options.seed, session.kernels);
            let start = Start { allowed, cliques, max_csp: false, seed, memory: self.memory / 5, kernels };
            LocalSearch::new(&self.problem, &mut self.tabulator, start)
        });
        self.local_turns += 1;
        local.run(TURN, &mut session.statistics);
        let (values, violated) = local.best();
        (violated == 0).then(|| Answer::Solution(values.to_vec()))
    }

    fn learn(&mut self, session: &mut Session) -> Option<Answer> {
        if self.learner.is_none() {
            let (options, kernels) = (session.options, session.kernels);
            let audit = options.audit.as_ref().map(|known| crate::tree::extend(&self.model, known, kernels));
            let setting =
                Setting { allowed: &self.allowed, kernels, memory: self.memory / 3, seed: options.seed, audit };
            self.learner = Learner::new(&self.model, setting);
        }
        let finding = self.learner.as_mut().map_or(Some(Finding::Overwhelmed), |learner| {
            learner.run(TURN, &mut self.exchange, &mut session.statistics)
        });
        match finding? {
            Finding::Solution(values) => Some(Answer::Solution(values)),
            Finding::Core(_) => Some(Answer::None),
            Finding::Overwhelmed => {
                self.learner = None;
                self.retire(Player::Learning);
                None
            }
        }
    }
}
