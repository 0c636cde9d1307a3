//! The problems of the paper: the nine of Dixon and Szegő, and its own Rastrigin.

use std::f64::consts::PI;

use super::entry::Entry;
use super::entry::Group::{BoundedAtOnce, Corpus, DixonSzego};
use crate::functions::{
    branin, camelback, goldstein_price, hartman3, hartman6, rastrigin, shekel5, shekel7, shekel10,
    shubert,
};

const DIXON_SZEGO: &str = "Dixon & Szegő 1978, as used in Dym 2020, Table 1";

pub(super) const ENTRIES: &[Entry] = &[
    Entry {
        name: "branin",
        source: DIXON_SZEGO,
        groups: &[Corpus, DixonSzego, BoundedAtOnce],
        trace: branin::problem,
        native: |x| x.try_into().ok().map(branin),
        minimum: 0.3978873577297383,
        minimizer: &[PI, 2.275],
        minimizer_count: Some(3),
    },
    Entry {
        name: "camelback",
        source: DIXON_SZEGO,
        groups: &[Corpus, DixonSzego],
        trace: camelback::problem,
        native: |x| x.try_into().ok().map(camelback),
        minimum: -1.0316284534898774,
        minimizer: &[0.08984201310031806, -0.7126564030207396],
        minimizer_count: Some(2),
    },
    Entry {
        name: "goldstein_price",
        source: DIXON_SZEGO,
        groups: &[Corpus, DixonSzego],
        trace: goldstein_price::problem,
        native: |x| x.try_into().ok().map(goldstein_price),
        minimum: 3.0,
        minimizer: &[0.0, -1.0],
        minimizer_count: Some(1),
    },
    Entry {
        name: "shubert",
        source: DIXON_SZEGO,
        groups: &[Corpus, DixonSzego],
        trace: shubert::problem,
        native: |x| x.try_into().ok().map(shubert),
        minimum: -186.73090883102384,
        minimizer: &[-1.425128428319761, -0.8003211004719731],
        minimizer_count: Some(18),
    },
    Entry {
        name: "hartman3",
        source: DIXON_SZEGO,
        groups: &[Corpus, DixonSzego],
        trace: hartman3::problem,
        native: |x| x.try_into().ok().map(hartman3),
        minimum: -3.862782147820755,
        minimizer: &[0.11461433858967196, 0.5556488499718569, 0.8525469535208658],
        minimizer_count: Some(1),
    },
    Entry {
        name: "shekel5",
        source: DIXON_SZEGO,
        groups: &[Corpus, DixonSzego],
        trace: shekel5::problem,
        native: |x| x.try_into().ok().map(shekel5),
        minimum: -10.153199679058227,
        minimizer: &[
            4.000037152819676,
            4.00013327659156,
            4.000037152819676,
            4.00013327659156,
        ],
        minimizer_count: Some(1),
    },
    Entry {
        name: "shekel7",
        source: DIXON_SZEGO,
        groups: &[Corpus, DixonSzego],
        trace: shekel7::problem,
        native: |x| x.try_into().ok().map(shekel7),
        minimum: -10.40294056681866,
        minimizer: &[
            4.000572916185823,
            4.000689366185305,
            3.9994897088591506,
            3.9996061588586316,
        ],
        minimizer_count: Some(1),
    },
    Entry {
        name: "shekel10",
        source: DIXON_SZEGO,
        groups: &[Corpus, DixonSzego],
        trace: shekel10::problem,
        native: |x| x.try_into().ok().map(shekel10),
        minimum: -10.536409816692043,
        minimizer: &[
            4.000746531592046,
            4.000592934138532,
            3.9996633980403224,
            3.9995098005868077,
        ],
        minimizer_count: Some(1),
    },
    Entry {
        name: "hartman6",
        source: DIXON_SZEGO,
        groups: &[Corpus, DixonSzego],
        trace: hartman6::problem,
        native: |x| x.try_into().ok().map(hartman6),
        minimum: -3.3223680114155147,
        minimizer: &[
            0.20168951100670543,
            0.15001069182345797,
            0.476873974221897,
            0.2753324304940561,
            0.31165161660011326,
            0.6573005340656204,
        ],
        minimizer_count: Some(1),
    },
    Entry {
        name: "rastrigin",
        source: "Dym 2020, eq. (24) with (25)",
        groups: &[],
        trace: rastrigin::problem::<2>,
        native: |x| x.try_into().ok().map(rastrigin::<2>),
        minimum: 0.0,
        minimizer: &[0.0; 2],
        minimizer_count: Some(1),
    },
];
