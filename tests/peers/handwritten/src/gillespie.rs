//! Gillespie's direct method, written out for one model at a time. Each gives the time on its clock at the end.

/// SplitMix64.
struct Rng(u64);

impl Rng {
    fn fraction(&mut self) -> f64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ mixed >> 31) >> 11) as f64 / (1_u64 << 53) as f64
    }

    fn delay(&mut self, rate: f64) -> f64 {
        -(1.0 - self.fraction()).ln() / rate
    }
}

/// An M/M/c queue whose clerks are busy for five sixths of the time.
pub fn queue(clerks: u32, events: u32) -> f64 {
    let (arrive, leave) = (f64::from(clerks) / 180.0, 1.0 / 150.0);
    let (mut rng, mut present, mut clock) = (Rng(1), 0, 0.0);
    for _ in 0..events {
        let total = arrive + leave * f64::from(clerks.min(present));
        clock += rng.delay(total);
        present = if rng.fraction() * total < arrive { present + 1 } else { present - 1 };
    }
    clock
}

/// SIR epidemics from one case, which infects two others, one after another.
pub fn epidemic(people: u32, events: u32) -> f64 {
    let (infection, recovery) = (0.5 / f64::from(people), 0.25);
    let (mut rng, mut susceptible, mut infected, mut clock) = (Rng(1), 0, 0, 0.0);
    for _ in 0..events {
        if infected == 0 {
            (susceptible, infected) = (people - 1, 1);
        }
        let infects = infection * f64::from(susceptible) * f64::from(infected);
        let total = infects + recovery * f64::from(infected);
        clock += rng.delay(total);
        if rng.fraction() * total < infects {
            (susceptible, infected) = (susceptible - 1, infected + 1);
        } else {
            infected -= 1;
        }
    }
    clock
}
