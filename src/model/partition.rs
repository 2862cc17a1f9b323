//! Partition refinement: exact signatures without hashing, in time linear in what the sensors see.

use super::{Item, NONE};

#[derive(Clone, Copy)]
struct Class {
    size: u32,
    /// No sensor has seen these items, and one must.
    unseen: bool,
    /// Scratch for `refine`: how many items the sensor sees, then where they move.
    seen: u32,
    target: u32,
}

pub struct Partition {
    class_of: Vec<u32>,
    classes: Vec<Class>,
    touched: Vec<u32>,
}

impl Partition {
    /// `must_be_seen` says for each class whether the empty signature is refused to its items.
    pub fn new(class_of: Vec<u32>, must_be_seen: impl Iterator<Item = bool>) -> Partition {
        let mut classes: Vec<_> = must_be_seen.map(|unseen| Class { size: 0, unseen, seen: 0, target: NONE }).collect();
        for &class in &class_of {
            classes[class as usize].size += 1;
        }
        Partition { class_of, classes, touched: Vec::new() }
    }

    /// `None` for a released item.
    pub fn class_of(&self, item: Item) -> Option<u32> {
        Some(self.class_of[item as usize]).filter(|&class| class != NONE)
    }

    pub fn class_count(&self) -> usize {
        self.classes.len()
    }

    pub fn size(&self, class: u32) -> usize {
        self.classes[class as usize].size as usize
    }

    pub fn is_unseen(&self, class: u32) -> bool {
        self.classes[class as usize].unseen
    }

    /// Whether the item still shares its signature, or lacks one that it needs.
    pub fn is_open(&self, item: Item) -> bool {
        self.class_of(item)
            .map(|class| self.classes[class as usize])
            .is_some_and(|class| class.unseen || class.size > 1)
    }

    /// Frees an item from needing a signature, and says whether that helped.
    pub fn release(&mut self, item: Item) -> bool {
        let helped = self.is_open(item);
        if let Some(class) = self.class_of(item) {
            self.classes[class as usize].size -= 1;
            self.class_of[item as usize] = NONE;
        }
        helped
    }

    /// Adds a sensor that sees these distinct items, and says whether it split a class or saw an unseen item.
    pub fn refine(&mut self, seen: &[Item]) -> bool {
        for &item in seen {
            if let Some(id) = self.class_of(item) {
                let class = &mut self.classes[id as usize];
                if class.seen == 0 {
                    self.touched.push(id);
                }
                class.seen += 1;
            }
        }
        let mut helped = false;
        for id in self.touched.drain(..) {
            let fresh = self.classes.len() as u32;
            let class = &mut self.classes[id as usize];
            let seen = std::mem::take(&mut class.seen);
            helped |= class.unseen || seen < class.size;
            if seen == class.size {
                class.unseen = false;
                class.target = id;
            } else {
                class.size -= seen;
                class.target = fresh;
                self.classes.push(Class { size: seen, unseen: false, seen: 0, target: NONE });
            }
        }
        for &item in seen {
            if let Some(id) = self.class_of(item) {
                self.class_of[item as usize] = self.classes[id as usize].target;
            }
        }
        helped
    }
}
