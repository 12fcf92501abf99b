//! A plot of convergence as SVG: the score and the best score over the iterations, in bounded memory.

use std::io::{self, Write};
use std::ops::Range;

use plotters::prelude::*;

const MOST_POINTS: usize = 2048;
const CURVES: [(&str, RGBColor); 2] =
    [("score", RGBColor(0x56, 0xa0, 0xd3)), ("best score", RGBColor(0xc4, 0x47, 0x1c))];
const FONT: (&str, u32) = ("sans-serif", 16);

/// An iteration's number, and its value on each curve.
type Point = (u64, [f64; 2]);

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
        let point = (number, [score, best_score]);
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
        let mut svg = String::new();
        self.draw(&mut svg).map_err(io::Error::other)?;
        // Each label stays on the line of its tags, where a search of the file finds it.
        out.write_all(svg.replace("\">\n", "\">").replace("\n</text>", "</text>").as_bytes())
    }

    fn draw(&self, svg: &mut String) -> Result<(), DrawingAreaErrorKind<io::Error>> {
        let points = || self.points.iter().chain(&self.last);
        let area = SVGBackend::with_string(svg, (800, 450)).into_drawing_area();
        area.fill(&WHITE)?;
        let iterations = 0..points().map(|point| point.0).max().unwrap_or(0).max(1);
        let mut chart = ChartBuilder::on(&area)
            .margin(30)
            .x_label_area_size(45)
            .y_label_area_size(60)
            .build_cartesian_2d(iterations, range_around(points().flat_map(|point| point.1)))?;
        let caption = if self.last.is_some() { "iteration" } else { "the search ended before its first iteration" };
        chart.configure_mesh().max_light_lines(1).axis_style(TRANSPARENT).label_style(FONT).x_desc(caption).draw()?;
        for (curve, (name, colour)) in CURVES.into_iter().enumerate() {
            let line = points().map(|point| (point.0, point.1[curve])).filter(|point| point.1.is_finite());
            // A line of one point would not show.
            chart.draw_series(line.clone().next_back().map(|end| Circle::new(end, 2, colour.filled())))?;
            let drawn = chart.draw_series(LineSeries::new(line, colour.stroke_width(1 + curve as u32)))?;
            drawn.label(name).legend(move |(x, y)| Rectangle::new([(x, y - 1), (x + 20, y + 2)], colour.filled()));
        }
        let mut legend = chart.configure_series_labels();
        legend.position(SeriesLabelPosition::UpperRight).background_style(WHITE.mix(0.8)).label_font(FONT).draw()?;
        area.present()
    }
}

/// It is never so narrow that its ticks would coincide.
fn range_around(scores: impl Iterator<Item = f64>) -> Range<f64> {
    let ranges = scores.filter(|score| score.is_finite()).map(|score| score..score);
    let all = ranges.reduce(|all, next| all.start.min(next.start)..all.end.max(next.end)).unwrap_or(0.0..1.0);
    let margin = if all.is_empty() { 1.0 } else { (all.end - all.start) / 25.0 };
    let margin = margin.max(1e-6 * all.end.abs());
    all.start - margin..all.end + margin
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn degenerate_scores_are_drawn() {
        for scores in
            [&[][..], &[0.0], &[f64::INFINITY, f64::NAN], &[9e18, 9e18 + 2048.0], &[-9e18, 9e18], &[1e-9, 0.0]]
        {
            let (mut plot, mut svg) = (Plot::default(), Vec::new());
            scores.iter().zip(1..).for_each(|(&score, number)| plot.add(number, score, score));
            plot.write_svg(&mut svg).unwrap();
            let svg = String::from_utf8(svg).unwrap();
            assert!(svg.contains(">best score<") && !svg.contains("NaN"), "{scores:?}");
            assert_eq!(svg.contains("<circle"), scores.iter().any(|score| score.is_finite()), "{scores:?}");
        }
    }
}
