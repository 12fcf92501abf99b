//! Asks the solver for as many models as the user wants, and hands them to the report.

use std::fmt::Write;
use std::sync::Arc;

use crate::{Model, ModelKind, Program, Search, Solver, Stop};
use parking_lot::Mutex;

use crate::cli::arguments::Arguments;
use crate::cli::failure::Failure;
use crate::cli::inquire::Questions;
use crate::cli::report::{Report, Summary};
use crate::cli::steps::Steps;
use crate::cli::trace::Trace;
use crate::cli::watch::Watch;

/// A program that has been read, and where the results go.
pub struct Session<'a> {
    pub program: &'a mut Program,
    /// It has the user's options.
    pub solver: &'a mut Solver,
    pub arguments: &'a Arguments,
    pub watch: &'a Arc<Watch>,
    pub report: &'a mut Report,
    /// To be filled, also on a failure.
    pub summary: &'a mut Summary,
}

/// Lets the watch stop the solver, and the console have its warnings.
pub fn attend(solver: &mut Solver, watch: &Arc<Watch>) {
    let (console, polled) = (watch.console.clone(), watch.clone());
    solver.on_poll(move |search| polled.poll(|| activity(search)));
    solver.on_warning(move |warning, _| console.lock().warn(warning));
}

pub fn solve(Session { program, solver, arguments, watch, report, summary }: Session) -> Result<(), Failure> {
    let questions = &Questions::new(program, arguments)?;
    attend(solver, watch);
    if program.has_query() && solver.get("enum_mode")? != "models" {
        report.expect_query(arguments);
    }
    let trace = arguments.trace.as_deref().map(Trace::create).transpose()?.map(|trace| Arc::new(Mutex::new(trace)));
    if let Some(trace) = trace.clone() {
        solver.on_iteration(move |iteration, _| trace.lock().record(iteration));
    }

    if program.is_incremental() {
        let mut steps = Steps::new(program, &watch.console)?;
        while steps.go_on(summary) {
            report.end_call(summary);
            summary.begin_call();
            solver.let_go_of(program);
            steps.take(program)?;
            solver.update(program)?;
            call(solver, (arguments.models, questions), watch, report, summary)?;
        }
    } else {
        call(solver, (arguments.models, questions), watch, report, summary)?;
    }
    trace.map_or(Ok(()), |trace| trace.lock().finish())
}

/// Whether clingo would call the search exhausted. One that `opt_stop` has ended has more models to find.
pub fn is_complete(solver: &Solver) -> bool {
    solver.is_exhausted() && (solver.best_costs().is_empty() || solver.is_optimum_proven())
}

/// What clingo counts as one call.
fn call(
    solver: &mut Solver,
    (wanted, questions): (Option<u64>, &Questions),
    watch: &Watch,
    report: &mut Report,
    summary: &mut Summary,
) -> crate::Result<()> {
    report.start_solving();
    let searched = answer(solver, wanted, questions, report, summary);
    summary.exhausted = is_complete(solver) || summary.findings.conflict.is_some() && !summary.repairs;
    summary.sample_method = solver.sample_method();
    summary.stop = summary.stop.map(|stop| watch.stop().filter(|_| stop == Stop::Callback).unwrap_or(stop));
    watch.console.lock().large_rules.append(&mut solver.search_mut().large_rules);
    summary.optimum_proven = solver.is_optimum_proven();
    summary.best_costs = solver.best_costs().to_vec();
    summary.lower_bounds = solver.lower_bounds();
    summary.statistics = solver.statistics().into();
    searched
}

fn answer(
    solver: &mut Solver,
    wanted: Option<u64>,
    questions: &Questions,
    report: &mut Report,
    summary: &mut Summary,
) -> crate::Result<()> {
    let mut last = None;
    if questions.ask_first(solver, &mut summary.findings)? {
        search(solver, wanted, report, summary, |model| last = questions.needs_model().then(|| model.clone()))?;
    }
    summary.stop = solver.stop_reason();
    if let Some(model) = last {
        questions.ask_about(&model, solver, &mut summary.findings)?;
        summary.stop = solver.stop_reason().or(summary.stop);
    }
    Ok(())
}

fn search(
    solver: &mut Solver,
    wanted: Option<u64>,
    report: &mut Report,
    summary: &mut Summary,
    mut visit: impl FnMut(&Model),
) -> crate::Result<()> {
    let is = |key, value| solver.get(key).map(|set| set == value);
    let (opt_n, consequences) = (is("opt_mode", "optN")?, is("enum_mode", "brave")? || is("enum_mode", "cautious")?);
    let visits_optima = opt_n || !(is("enum_mode", "models")? || is("enum_mode", "domRec")?);
    let samples = is("sample", "true")?;
    let may_optimise = !samples && (opt_n || is("opt_mode", "opt")?);
    let may_count = report.shows_no_model() && is("extra_models", "false")?;
    let (mut counted, mut number, mut among_optima) = (0, 0, false);
    while let Some(model) = solver.next_model()? {
        let optimises = may_optimise && !model.costs().is_empty();
        // As in clingo, the models on the way to the optimum are numbered apart from the optimal ones.
        let has_two_stages = optimises && visits_optima;
        if has_two_stages && model.is_optimal() && !std::mem::replace(&mut among_optima, true) {
            number = 0;
        }
        number += 1;
        counted += u64::from(!has_two_stages || among_optima);
        let improves = optimises || consequences || model.kind() == ModelKind::Repair;
        let most = wanted.or((!improves).then_some(1)).filter(|&most| most > 0).unwrap_or(u64::MAX);
        let rest_is_alike = model.kind() == ModelKind::Stable && (!improves || among_optima);
        summary.has_costs |= !samples && !model.costs().is_empty();
        summary.models += u64::from(model.kind() != ModelKind::Extra);
        note(&model, report, summary);
        visit(&model);
        report.witness(number, model);
        if counted >= most {
            break;
        }
        if rest_is_alike && may_count {
            summary.models = summary.models.saturating_add(solver.count(most - counted)?);
            break;
        }
    }
    Ok(())
}

fn note(model: &Model, report: &Report, summary: &mut Summary) {
    match model.kind() {
        ModelKind::Brave | ModelKind::Cautious => {
            summary.consequences = report.consequence_bounds(model).map(|bounds| (model.kind(), bounds));
        }
        ModelKind::Repair => summary.dropped = Some(model.dropped().len()),
        ModelKind::Stable => summary.dropped = summary.dropped.map(|_| 0),
        _ => {}
    }
}

/// The text of the progress line.
fn activity(search: &Search) -> String {
    let statistics = search.statistics();
    let Some(rules) = statistics.get("ground.rules") else { return "grounding".into() };
    let mut line = format!("solving {rules} rules");
    let figures = [("models", "models"), ("iterations", "iterations"), ("cdcl.conflicts", "conflicts")];
    for (key, label) in figures {
        if let Some(figure) = statistics.get(key).filter(|&figure| figure > 0.0) {
            let _ = write!(line, ", {figure} {label}");
        }
    }
    if !search.best_costs().is_empty() {
        let _ = write!(line, ", best {:?}", search.best_costs());
    }
    line
}
