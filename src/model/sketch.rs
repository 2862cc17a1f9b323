//! The nearly cheapest solutions of a region, as a circuit that finds the best of them under other prices.
//!
//! A dynamic program leaves it behind. It knows only some solutions, so it guides the choice of prices and never
//! gives a bound. Its costs are relative: all is measured from the prices, and the optimum, that it was made with.

/// A wire of the circuit: nothing, a sensor, or the output of a gate, numbered in that order.
pub type Wire = u32;

/// The wire of the empty set.
pub const NOTHING: Wire = 0;

/// The sensors of both inputs; or, with an `extra`, those of the first or those of the second at that extra cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Gate {
    pub inputs: [Wire; 2],
    pub extra: Option<u16>,
}

#[derive(Clone, Debug, Default)]
pub struct Sketch {
    pub sensor_count: usize,
    /// Each reads only earlier wires.
    pub gates: Vec<Gate>,
    pub output: Wire,
}

impl Sketch {
    pub fn wire_of(sensor: u32) -> Wire {
        1 + sensor
    }

    /// Adds a gate, and returns its wire.
    pub fn push(&mut self, gate: Gate) -> Wire {
        self.gates.push(gate);
        (self.sensor_count + self.gates.len()) as Wire
    }

    /// The change in the optimum when each sensor's price changes so. Leaves the cost of each wire in `costs`.
    pub fn evaluate(&self, changes: impl Iterator<Item = i32>, costs: &mut Vec<i32>) -> i32 {
        let first_gate = 1 + self.sensor_count;
        costs.resize(costs.len().max(first_gate + self.gates.len()), 0);
        costs[NOTHING as usize] = 0;
        for (cost, change) in costs[1..first_gate].iter_mut().zip(changes) {
            *cost = change;
        }
        for (wire, gate) in (first_gate..).zip(&self.gates) {
            let [a, b] = gate.inputs.map(|input| costs[input as usize]);
            let either = a.min(b + i32::from(gate.extra.unwrap_or(0)));
            costs[wire] = std::hint::select_unpredictable(gate.extra.is_some(), either, a + b);
        }
        costs[self.output as usize]
    }

    /// The work of [`Self::evaluate`].
    pub fn work(&self) -> usize {
        self.sensor_count + self.gates.len()
    }

    /// Visits the sensors of the best solution, given the costs that [`Self::evaluate`] left.
    pub fn trace(&self, costs: &[i32], mut visit: impl FnMut(u32)) {
        let mut stack = vec![self.output];
        while let Some(wire) = stack.pop() {
            match (wire as usize).checked_sub(1 + self.sensor_count).map(|at| self.gates[at]) {
                Some(Gate { inputs, extra: None }) => stack.extend(inputs),
                Some(Gate { inputs: [a, b], .. }) => {
                    stack.push(if costs[a as usize] == costs[wire as usize] { a } else { b })
                }
                None if wire == NOTHING => {}
                None => visit(wire - 1),
            }
        }
    }

    /// The sensors of the optimum.
    pub fn best(&self) -> Vec<u32> {
        let mut costs = Vec::new();
        let mut sensors = Vec::new();
        self.evaluate(std::iter::repeat(0), &mut costs);
        self.trace(&costs, |sensor| sensors.push(sensor));
        sensors
    }
}
