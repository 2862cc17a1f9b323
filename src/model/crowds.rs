//! The items that compete for one signature.

use super::{Lists, Network, Sensor};

/// A *crowd* is two or more items of one class that one sensor sees, or all the items of a class that need not be
/// seen. Only one of them may have the crowd's signature: that sensor alone, or none.
pub struct Crowds {
    /// Each rising.
    pub members: Lists,
    pub sensor: Vec<Option<Sensor>>,
    pub of_item: Lists,
}

impl Crowds {
    pub fn of_sensors(network: &Network) -> Crowds {
        Crowds::new(network, &Lists::default())
    }

    pub fn of_sensors_and_classes(network: &Network) -> Crowds {
        let open = (0..).zip(&network.items).filter(|(_, item)| !network.must_be_seen[item.class as usize]);
        Crowds::new(network, &Lists::grouped(network.must_be_seen.len(), open.map(|(id, item)| (item.class, id))))
    }

    fn new(network: &Network, classes: &Lists) -> Crowds {
        let mut members = Lists::default();
        let mut sensor = Vec::new();
        let mut add = |seeing: Option<Sensor>, crowd: &[u32]| {
            if crowd.len() > 1 {
                members.push(crowd.iter().copied());
                sensor.push(seeing);
            }
        };
        network.for_each_crowd(|seeing, crowd| add(Some(seeing), crowd));
        for class in classes.iter() {
            add(None, class);
        }
        Crowds { of_item: members.transposed(network.item_count()), members, sensor }
    }
}
