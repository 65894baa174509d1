//! One recomputed table or figure, with how it compares with the paper.

/// A file of the reproduction.
#[derive(Debug)]
pub struct Artifact {
    pub file: &'static str,
    pub text: String,
    pub findings: Findings,
}

/// What was compared with the paper, and what disagreed.
#[derive(Debug, Default)]
pub struct Findings {
    numbers: usize,
    claims: usize,
    faults: Vec<String>,
}

impl Findings {
    /// Holds a computed number to within `tolerance` of the printed one, and returns the size of their difference.
    pub fn compare(&mut self, name: &str, printed: f64, computed: f64, tolerance: f64) -> f64 {
        let difference = (computed - printed).abs();
        self.numbers += 1;
        if !(difference <= tolerance) {
            self.faults.push(format!("{name} is {computed}, more than {tolerance} from the printed {printed}"));
        }
        difference
    }

    /// Holds the results to a statement about them.
    pub fn claim(&mut self, holds: bool, statement: &str) {
        self.claims += 1;
        if !holds {
            self.faults.push(format!("it is not true that {statement}"));
        }
    }

    pub fn faults(&self) -> &[String] {
        &self.faults
    }

    pub fn summary(&self) -> String {
        let counts = [("printed numbers", self.numbers), ("properties", self.claims)].into_iter();
        let counts = counts.filter(|(_, count)| *count > 0).map(|(what, count)| format!("{what}: {count}"));
        counts.collect::<Vec<_>>().join(", ")
    }
}
