//! Counting bounds: there are only so many signatures, and few of them are short.
//!
//! With `r` sensors of arity `q`, a class holds at most `q^r` items, plus `r` residents that are set free. For
//! graphs that is Slater's `n ≤ 2^r + r − 1`. Further, call a reading unusual in a class if it is not the commonest
//! there. Only `C(r, j)·(q − 1)^j` signatures have `j` unusual readings, so the class needs some total of them, and
//! each sensor supplies a known number. Freeing a resident saves at most the heaviest signature of its class.

use crate::model::{Item, Readings, Table};

/// What `sensors` more sensors can do for one class.
#[derive(Clone, Copy)]
pub struct Capacity {
    pub arity: usize,
    pub frees_residents: bool,
    pub sensors: usize,
}

impl Capacity {
    pub fn largest_class(self) -> usize {
        let signatures = self.arity.saturating_pow(self.sensors.min(64) as u32);
        signatures.saturating_add(if self.frees_residents { self.sensors } else { 0 })
    }

    /// The unusual readings that a class of this size needs, and how many of them its last item takes.
    ///
    /// Items beyond all signatures count one more than the heaviest, which keeps the need convex in the size.
    pub fn need(self, size: usize) -> (usize, usize) {
        let (mut left, mut weight, mut signatures, mut total) = (size, 0, 1usize, 0);
        while left > signatures && weight <= self.sensors {
            (left, total) = (left - signatures, total + weight * signatures);
            signatures = signatures.saturating_mul((self.sensors - weight) * (self.arity - 1)) / (weight + 1);
            weight += 1;
        }
        (total + weight * left, weight)
    }
}

/// The bound for a table with unknown cells. Rows that must all be told apart from one another still get distinct
/// signatures when their unknown cells are filled in at will.
pub fn table_bound(table: &Table) -> usize {
    const COMPARED_CELLS: usize = 50_000_000;
    let sensors = table.sensor_count();
    let needs_a_sensor = |a: Item, b: Item| {
        table.differences(a, b).any(|differs| differs)
            && !table.given_columns().any(|column| table.separates(column, a, b))
    };
    let mut apart: Vec<Item> = Vec::new();
    for row in (0..table.row_count() as u32).take((COMPARED_CELLS / (sensors + 1)).isqrt()) {
        if apart.iter().all(|&other| needs_a_sensor(row, other)) {
            apart.push(row);
        }
    }
    let arity =
        apart.iter().flat_map(|&row| &table.row(row)[..sensors]).fold(2, |most, &value| most.max(value as usize));
    (0..)
        .find(|&sensors| Capacity { arity, frees_residents: false, sensors }.largest_class() >= apart.len())
        .expect("powers grow")
}

/// The fewest sensors that the counts allow, or one more than there are if they allow none.
pub fn lower_bound(readings: &Readings) -> usize {
    let mut sizes = vec![0; readings.class_count];
    readings.class_of.iter().for_each(|&class| sizes[class as usize] += 1);
    // Taking the usual reading as the commonest in every class can only overstate the supply.
    let supply = |sensor| {
        let (splitting, resident) = readings.split(sensor);
        (splitting.map(|reading| readings.items[reading].len()).sum::<usize>(), resident)
    };
    let supplies: Vec<_> = (0..readings.sensor_count() as u32).map(supply).collect();
    let (arity, frees_residents) = (readings.arity(), readings.frees_residents());
    let may_suffice = |sensors: usize| {
        let capacity = Capacity { arity, frees_residents, sensors };
        let needs: Vec<_> = sizes.iter().map(|&size| capacity.need(size)).collect();
        let saved = |item: u32| needs[readings.class_of[item as usize] as usize].1;
        let mut gains: Vec<usize> =
            supplies.iter().map(|&(unusual, resident)| unusual + resident.map_or(0, saved)).collect();
        if sensors < gains.len() {
            gains.select_nth_unstable_by(sensors, |a, b| b.cmp(a));
        }
        sizes.iter().all(|&size| size <= capacity.largest_class())
            && gains.iter().take(sensors).sum::<usize>() >= needs.iter().map(|need| need.0).sum()
    };
    // Safe without monotony: the result is one above a size that failed, and a smaller solution could be padded.
    let (mut low, mut high) = (0, supplies.len() + 1);
    while low < high {
        let middle = (low + high) / 2;
        if may_suffice(middle) { high = middle } else { low = middle + 1 }
    }
    low
}
