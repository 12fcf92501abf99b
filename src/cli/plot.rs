//! A plot of convergence as SVG: the score and the best score over the iterations, in bounded memory.

use std::io::{self, Write};

const MOST_POINTS: usize = 2048;
const WIDTH: f64 = 800.0;
const HEIGHT: f64 = 450.0;
/// The edges of the area inside the axes.
const LEFT: f64 = 80.0;
const RIGHT: f64 = WIDTH - 40.0;
const TOP: f64 = 50.0;
const BOTTOM: f64 = HEIGHT - 55.0;
const CURVES: [(&str, &str); 2] = [("score", "#56a0d3"), ("best score", "#c4471c")];

/// An iteration's number, and its value on each curve.
type Point = (f64, [f64; 2]);

#[derive(Default)]
pub struct Plot {
    points: Vec<Point>,
    last: Option<Point>,
    seen: u64,
    /// One point in two to the power of this is kept.
    thinning: u32,
}

impl Plot {
    pub fn add(&mut self, number: u64, score: f64, best_score: f64) {
        let point = (number as f64, [score, best_score]);
        self.last = Some(point);
        if self.seen.trailing_zeros() >= self.thinning {
            self.points.push(point);
        }
        self.seen += 1;
        if self.points.len() == MOST_POINTS {
            self.points = self.points.iter().copied().step_by(2).collect();
            self.thinning += 1;
        }
    }

    pub fn write_svg(&self, out: &mut impl Write) -> io::Result<()> {
        let points = || self.points.iter().chain(&self.last);
        let across = Axis::new(points().map(|point| point.0), 1.0, LEFT, RIGHT);
        let up = Axis::new(points().flat_map(|point| point.1), 0.0, BOTTOM, TOP);
        let size = format!(r#"width="{WIDTH}" height="{HEIGHT}""#);
        write!(out, r#"<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="0 0 {WIDTH} {HEIGHT}" "#)?;
        writeln!(out, r#"font-family="sans-serif" font-size="13">"#)?;
        writeln!(out, r#"<title>Convergence</title><rect {size} fill="white"/>"#)?;
        for (y, label) in up.ticks() {
            writeln!(out, r##"<path d="M{LEFT} {y:.1}H{RIGHT}" stroke="#ddd"/>"##)?;
            writeln!(out, r#"<text x="{}" y="{:.1}" text-anchor="end">{label}</text>"#, LEFT - 8.0, y + 4.0)?;
        }
        for (x, label) in across.ticks() {
            writeln!(out, r##"<path d="M{x:.1} {BOTTOM}v5" stroke="#555"/>"##)?;
            writeln!(out, r#"<text x="{x:.1}" y="{}" text-anchor="middle">{label}</text>"#, BOTTOM + 20.0)?;
        }
        writeln!(out, r##"<path d="M{LEFT} {TOP}V{BOTTOM}H{RIGHT}" fill="none" stroke="#555"/>"##)?;
        let caption = if self.last.is_some() { "iteration" } else { "the search ended before its first iteration" };
        writeln!(
            out,
            r#"<text x="{}" y="{}" text-anchor="middle">{caption}</text>"#,
            (LEFT + RIGHT) / 2.0,
            HEIGHT - 12.0
        )?;
        for (curve, (name, colour)) in CURVES.iter().enumerate() {
            let place = |point: &Point| format!("{:.1},{:.1}", across.place(point.0), up.place(point.1[curve]));
            let line: Vec<_> = points().filter(|point| point.1[curve].is_finite()).map(place).collect();
            // Round ends draw a single point too.
            let pen = format!(
                r#"fill="none" stroke="{colour}" stroke-width="{}" stroke-linecap="round""#,
                1.5 + curve as f64
            );
            writeln!(out, r#"<polyline points="{}" {pen} stroke-linejoin="round"/>"#, line.join(" "))?;
            let x = LEFT + 110.0 * curve as f64;
            writeln!(out, r#"<path d="M{x} 25h24" {pen}/><text x="{}" y="29">{name}</text>"#, x + 30.0)?;
        }
        writeln!(out, "</svg>")
    }
}

/// A range between round numbers, laid over the pixels from `start` to `end`.
struct Axis {
    low: f64,
    step: f64,
    steps: f64,
    start: f64,
    end: f64,
}

impl Axis {
    fn new(values: impl Iterator<Item = f64>, least_step: f64, start: f64, end: f64) -> Self {
        let ranges = values.filter(|value| value.is_finite()).map(|value| (value, value));
        let (low, high) = ranges.reduce(|all, next| (all.0.min(next.0), all.1.max(next.1))).unwrap_or((0.0, 1.0));
        let rough = if high > low { ((high - low) / 6.0).max(least_step) } else { 1.0 };
        let unit = 10f64.powf(rough.log10().floor());
        let step = unit * [1.0, 2.0, 5.0].into_iter().find(|factor| factor * unit >= rough).unwrap_or(10.0);
        let low = (low / step).floor() * step;
        Self { low, step, steps: ((high - low) / step).ceil().max(1.0), start, end }
    }

    fn place(&self, value: f64) -> f64 {
        self.start + (value - self.low) / (self.step * self.steps) * (self.end - self.start)
    }

    fn ticks(&self) -> impl Iterator<Item = (f64, String)> {
        let decimals = (-self.step.log10().floor()).max(0.0) as usize;
        let values = (0..=self.steps as u32).map(|index| self.low + f64::from(index) * self.step);
        values.map(move |value| (self.place(value), format!("{value:.decimals$}")))
    }
}
