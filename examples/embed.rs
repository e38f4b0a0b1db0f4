//! Owlingo inside a Rust program: one ontology and one set of rules serve a request on each thread.
//!
//! Run it with `cargo run --example embed`.

use owlingo::{Error, Ontology, Program, Solver, Term};

const MENU: &str = "
Class: Meat
Class: Dish
Class: MeatDish  EquivalentTo: Dish and contains some Meat
ObjectProperty: contains  Characteristics: Transitive

Individual: bacon     Types: Meat
Individual: broth     Facts: contains bacon
Individual: soup      Types: Dish  Facts: contains broth
Individual: risotto   Types: Dish
Individual: salad     Types: Dish
";

// The ontology hears of the guest's extras before it is asked about meat.
const RULES: &str = "
suits(D) :- DL[Dish](D), not DL[contains += extra; MeatDish](D).
#show suits/1.
";

/// The dishes that are still free of meat with this extra.
fn meatless(menu: &Ontology, rules: &Program, dish: &str, extra: &str) -> Result<Vec<String>, Error> {
    let request = Term::function("extra", [Term::constant(dish)?, Term::constant(extra)?])?;
    let mut dishes = Vec::new();
    for answer in Solver::new(rules.clone().fact(request)?).ontology(menu).answers() {
        dishes.extend(answer?.atoms().iter().flat_map(|atom| atom.arguments()).map(|dish| dish.to_string()));
    }
    dishes.sort();
    Ok(dishes)
}

fn main() -> Result<(), Error> {
    let menu = &Ontology::builder().text("menu.omn", MENU).load()?;
    let rules = &Program::new().text("rules.lp", RULES)?;
    std::thread::scope(|scope| {
        let requests = [("risotto", "broth"), ("salad", "olives")];
        let threads = requests.map(|(dish, extra)| scope.spawn(move || meatless(menu, rules, dish, extra)));
        for ((dish, extra), thread) in requests.into_iter().zip(threads) {
            println!("with {extra} in the {dish}: {}", thread.join().expect("no panic")?.join(", "));
        }
        Ok(())
    })
}
