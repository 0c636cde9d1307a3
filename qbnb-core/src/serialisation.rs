//! The serde forms of the public types. They are written out, so that no change to a private field
//! can alter them.

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::arithmetic::Interval;
use crate::domain::Domain;
use crate::solver::{Region, Solution, Status};

/// The pair of its ends.
impl Serialize for Interval {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (self.lo(), self.hi()).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Interval {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (lo, hi) = <(f64, f64)>::deserialize(deserializer)?;
        Self::new(lo, hi)
            .ok_or_else(|| D::Error::custom(format_args!("no real lies in {lo:?}..={hi:?}")))
    }
}

/// The list of its edges.
impl Serialize for Domain {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.edges().serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Domain {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let ends = Vec::<(f64, f64)>::deserialize(deserializer)?;
        Self::new(ends.into_iter().map(|(lo, hi)| lo..=hi)).map_err(D::Error::custom)
    }
}

/// Its [name](Status::name).
impl Serialize for Status {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

/// A struct with the fields `edges` and `unique`.
impl Serialize for Region {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Region<'a> {
            edges: &'a [Interval],
            unique: bool,
        }

        Region {
            edges: self.edges(),
            unique: self.is_unique(),
        }
        .serialize(serializer)
    }
}

/// A struct with fields that are named like its methods, and `seconds` for the time.
///
/// It cannot be deserialised, since a `Solution` stands for a search that has taken place.
impl Serialize for Solution {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Solution<'a> {
            status: Status,
            lower_bound: f64,
            upper_bound: f64,
            gap: f64,
            point: &'a [f64],
            cubes: u64,
            seconds: f64,
            guarantee: String,
            contradiction: Option<String>,
            undefined_point: Option<&'a [f64]>,
            unresolved_point: Option<&'a [f64]>,
        }

        let fields = Solution {
            status: self.status(),
            lower_bound: self.lower_bound(),
            upper_bound: self.upper_bound(),
            gap: self.gap(),
            point: self.point(),
            cubes: self.cubes(),
            seconds: self.elapsed().as_secs_f64(),
            guarantee: self.guarantee().to_string(),
            contradiction: self.contradiction().map(ToString::to_string),
            undefined_point: self.undefined_point(),
            unresolved_point: self.unresolved_point(),
        };
        fields.serialize(serializer)
    }
}
