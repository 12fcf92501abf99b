//! Weighted sums of literals, and the one form of weight constraint that the search knows: "at most".

use super::Lit;

pub type Term = (Lit, i64);

/// The weights of the true literals add up to at most `capacity`. Weights are positive.
#[derive(Clone, Debug, Default)]
pub struct AtMost {
    pub terms: Vec<Term>,
    pub capacity: i64,
}

impl AtMost {
    /// If `condition` holds, the sum of `terms` is at most `bound`.
    pub fn given(condition: Lit, terms: impl IntoIterator<Item = Term>, bound: i128) -> Self {
        let mut terms: Vec<Term> = terms.into_iter().collect();
        let total = total(&terms);
        if bound < 0 {
            Self { terms: vec![(condition, 1)], capacity: 0 }
        } else if bound >= total {
            Self::default()
        } else {
            terms.push((condition, (total - bound) as i64));
            Self { terms, capacity: total as i64 }
        }
    }

    /// The two constraints by which `output` holds exactly when the sum of `terms` reaches `bound`.
    pub fn defining(output: Lit, terms: &[Term], bound: i128) -> [Self; 2] {
        let opposites = terms.iter().map(|&(lit, weight)| (!lit, weight));
        [Self::given(output, opposites, total(terms) - bound), Self::given(!output, terms.iter().copied(), bound - 1)]
    }

    /// Rewrites the constraint over distinct variables, with `image` applied to each literal. What is better said
    /// as clauses goes to `clause`, and the rest, if any, comes back.
    pub fn simplify(self, image: impl FnMut(Lit) -> Lit, mut clause: impl FnMut(&[Lit])) -> Option<Self> {
        /// Up to this many literals, "at most one" is quicker as binary clauses.
        const MOST_PAIRWISE: usize = 6;
        let (merged, constant) = merge(self.terms, image);
        let Ok(capacity @ 0..) = i64::try_from(i128::from(self.capacity) - constant) else {
            clause(&[]);
            return None;
        };
        let mut terms = Vec::with_capacity(merged.len());
        for (lit, weight) in merged {
            if weight > i128::from(capacity) { clause(&[!lit]) } else { terms.push((lit, weight as i64)) }
        }
        terms.sort_by_key(|term| -term.1);
        let excess = total(&terms) - i128::from(capacity);
        match terms[..] {
            _ if excess <= 0 => None,
            [.., (_, lightest)] if excess <= i128::from(lightest) => {
                clause(&terms.iter().map(|term| !term.0).collect::<Vec<_>>());
                None
            }
            [.., (_, second), (_, lightest)] if second > capacity - lightest => {
                if terms.len() > MOST_PAIRWISE {
                    return Some(Self { terms: terms.iter().map(|term| (term.0, 1)).collect(), capacity: 1 });
                }
                for (index, one) in terms.iter().enumerate() {
                    terms[..index].iter().for_each(|other| clause(&[!one.0, !other.0]));
                }
                None
            }
            _ => Some(Self { terms, capacity }),
        }
    }
}

pub fn total(terms: &[Term]) -> i128 {
    terms.iter().map(|term| i128::from(term.1)).sum()
}

/// The same sum as a constant plus positive weights on distinct variables, with `image` applied to each literal.
pub fn merge(mut terms: Vec<Term>, mut image: impl FnMut(Lit) -> Lit) -> (Vec<(Lit, i128)>, i128) {
    terms.iter_mut().for_each(|term| term.0 = image(term.0));
    terms.sort_unstable();
    let (mut merged, mut constant) = (Vec::with_capacity(terms.len()), 0);
    for group in terms.chunk_by(|one, other| one.0.var() == other.0.var()) {
        let lit = group[0].0.var().lit(true);
        let (if_true, if_false) = group.split_at(group.partition_point(|term| term.0 == lit));
        let (if_true, if_false) = (total(if_true), total(if_false));
        if lit == Lit::FALSE {
            constant += if_false;
            continue;
        }
        constant += if_true.min(if_false);
        if if_true != if_false {
            merged.push((if if_true > if_false { lit } else { !lit }, (if_true - if_false).abs()));
        }
    }
    (merged, constant)
}

/// Like [`merge`], for terms whose absolute weights fit in 64 bits together.
pub fn merge_narrow(terms: Vec<Term>, image: impl FnMut(Lit) -> Lit) -> (Vec<Term>, i64) {
    let (merged, constant) = merge(terms, image);
    (merged.into_iter().map(|(lit, weight)| (lit, weight as i64)).collect(), constant as i64)
}
