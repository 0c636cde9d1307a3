//! The file format, which docs/guarantees.md describes. Every later release has to read it.

use std::fmt;
use std::str::{FromStr, Lines, SplitAsciiWhitespace};

use super::error::CertificateError;
use super::proof::{Argument, Certificate, Move, Part, Subject};
use crate::arithmetic::Interval;
use crate::cube::Reason;
use crate::domain::Domain;

const LATEST_VERSION: u64 = 2;

/// The first version that has `reason`. A file states the least version that it needs.
fn version_of(reason: Reason) -> u64 {
    match reason {
        Reason::Propagation | Reason::Affine => 2,
        _ => 1,
    }
}

impl fmt::Display for Certificate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let moves = self.parts.iter().flat_map(|part| &part.moves);
        let versions = moves.map(|step| match step {
            Move::Shrink(argument, _) | Move::Close(argument) => version_of(argument.reason),
            Move::Split { .. } => 1,
        });
        writeln!(f, "qbnb-certificate {}", versions.max().unwrap_or(1))?;
        write!(f, "function {:016x}\ndomain", self.subject.digest)?;
        write_floats(f, ends(self.domain().edges()))?;
        f.write_str("\nminimum")?;
        write_floats(f, [self.lower_bound, self.upper_bound])?;
        f.write_str("\npoint")?;
        write_floats(f, self.point.iter().copied())?;
        for part in &self.parts {
            write!(f, "\npart {:?}", part.lower_bound)?;
            part.axes.iter().try_for_each(|axis| write!(f, " {axis}"))?;
            for step in &part.moves {
                let (word, argument, kept) = match step {
                    Move::Shrink(argument, kept) => ("shrink", argument, &kept[..]),
                    Move::Close(argument) => ("close", argument, &[][..]),
                    Move::Split { axis, at } => {
                        write!(f, "\nsplit {axis} {at:?}")?;
                        continue;
                    }
                };
                write!(f, "\n{word} {}", argument.reason.name())?;
                write_floats(f, ends(kept).chain(argument.evidence.iter().copied()))?;
            }
        }
        f.write_str("\nend\n")
    }
}

fn ends(edges: &[Interval]) -> impl Iterator<Item = f64> {
    edges.iter().flat_map(|edge| [edge.lo(), edge.hi()])
}

/// Each in the fewest digits that read back as the same float.
fn write_floats(f: &mut fmt::Formatter<'_>, floats: impl IntoIterator<Item = f64>) -> fmt::Result {
    floats.into_iter().try_for_each(|x| write!(f, " {x:?}"))
}

impl FromStr for Certificate {
    type Err = CertificateError;

    fn from_str(text: &str) -> Result<Self, CertificateError> {
        let mut reader = Reader {
            lines: text.trim_start_matches('\u{feff}').lines(),
            words: "".split_ascii_whitespace(),
            line: 0,
            version: LATEST_VERSION,
        };
        let mut certificate = reader.heading()?;
        loop {
            let word = reader.next_line()?;
            match (word, certificate.parts.last_mut()) {
                (Some("part"), _) => certificate.parts.push(reader.part()?),
                (Some("end"), Some(_)) => break,
                (_, Some(part)) => part.moves.push(reader.step(word, part.axes.len())?),
                (_, None) => return Err(reader.lacks("`part`")),
            }
        }
        let mut rest = reader.lines.clone().flat_map(str::split_ascii_whitespace);
        match reader.words.next().or(rest.next()) {
            Some(_) => Err(reader.lacks("nothing after `end`")),
            None => Ok(certificate),
        }
    }
}

struct Reader<'a> {
    lines: Lines<'a>,
    /// What is left of the current line.
    words: SplitAsciiWhitespace<'a>,
    line: usize,
    version: u64,
}

impl<'a> Reader<'a> {
    /// A certificate with no parts yet.
    fn heading(&mut self) -> Result<Certificate, CertificateError> {
        self.keyword("`qbnb-certificate`")?;
        match self.word("a version", |word| word.parse().ok().filter(|&v| v > 0))? {
            version @ ..=LATEST_VERSION => self.version = version,
            version => return Err(CertificateError::LaterVersion { version }),
        }
        self.keyword("`function`")?;
        let digest = self.word("a hash", |word| u64::from_str_radix(word, 16).ok())?;
        self.keyword("`domain`")?;
        let edges = self.edges(self.words.clone().count().div_ceil(2))?;
        let domain = Domain::new(edges.iter().map(|edge| edge.lo()..=edge.hi()))
            .map_err(|_| self.lacks("a range for each variable"))?;
        self.keyword("`minimum`")?;
        let (lower_bound, upper_bound) = (self.float()?, self.float()?);
        self.keyword("`point`")?;
        let point = edges.iter().map(|_| self.float());
        Ok(Certificate {
            point: point.collect::<Result<_, _>>()?,
            subject: Subject { digest, domain },
            lower_bound,
            upper_bound,
            parts: Vec::new(),
        })
    }

    fn part(&mut self) -> Result<Part, CertificateError> {
        let lower_bound = self.float()?;
        let axes = (0..self.words.clone().count().max(1)).map(|_| self.axis(usize::MAX));
        Ok(Part {
            axes: axes.collect::<Result<_, _>>()?,
            lower_bound,
            moves: Vec::new(),
        })
    }

    /// The move whose line begins with `word`.
    fn step(&mut self, word: Option<&str>, dimension: usize) -> Result<Move, CertificateError> {
        let kept = match word {
            Some("shrink") => dimension,
            Some("close") => 0,
            Some("split") => {
                let (axis, at) = (self.axis(dimension)?, self.float()?);
                return Ok(Move::Split { axis, at });
            }
            _ => return Err(self.lacks("`shrink`, `split`, `close`, `part` or `end`")),
        };
        let version = self.version;
        let reason = self.word("a reason that its version has", |word| {
            Reason::named(word).filter(|&reason| version_of(reason) <= version)
        })?;
        let kept = self.edges(kept)?;
        let evidence = (0..self.words.clone().count()).map(|_| self.float());
        let argument = Argument {
            reason,
            evidence: evidence.collect::<Result<_, _>>()?,
        };
        Ok(if kept.is_empty() {
            Move::Close(argument)
        } else {
            Move::Shrink(argument, kept)
        })
    }

    /// Ends the current line, and returns the first word of the next.
    fn next_line(&mut self) -> Result<Option<&'a str>, CertificateError> {
        if self.words.next().is_some() {
            return Err(self.lacks("fewer entries"));
        }
        self.line += 1;
        self.words = self.lines.next().unwrap_or("").split_ascii_whitespace();
        Ok(self.words.next())
    }

    /// Begins a line with the word between the backticks of `quoted`.
    fn keyword(&mut self, quoted: &'static str) -> Result<(), CertificateError> {
        if self.next_line()? == Some(quoted.trim_matches('`')) {
            Ok(())
        } else {
            Err(self.lacks(quoted))
        }
    }

    fn edges(&mut self, count: usize) -> Result<Vec<Interval>, CertificateError> {
        let edge = |_| {
            let edge = Interval::new(self.float()?, self.float()?);
            edge.ok_or_else(|| self.lacks("ranges whose ends are in order"))
        };
        (0..count).map(edge).collect()
    }

    fn axis(&mut self, dimension: usize) -> Result<usize, CertificateError> {
        self.word("the index of a variable", |word| {
            word.parse().ok().filter(|&axis| axis < dimension)
        })
    }

    fn float(&mut self) -> Result<f64, CertificateError> {
        self.word("a finite number", |word| {
            word.parse().ok().filter(|x: &f64| x.is_finite())
        })
    }

    fn word<T>(
        &mut self,
        expected: &'static str,
        parse: impl FnOnce(&str) -> Option<T>,
    ) -> Result<T, CertificateError> {
        let value = self.words.next().and_then(parse);
        value.ok_or_else(|| self.lacks(expected))
    }

    fn lacks(&self, expected: &'static str) -> CertificateError {
        CertificateError::Malformed {
            line: self.line,
            expected,
        }
    }
}
