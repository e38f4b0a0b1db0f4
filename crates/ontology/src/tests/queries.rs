//! Names and class expressions as programs write them.

use super::*;
use crate::axiom::Statement;
use crate::manchester::{Expression, Hint, SyntaxError, parse_expression};
use crate::names::{Entity, Names};
use crate::vocabulary::IndividualId;

/// The expression as it is printed. Individuals that the ontology lacks are all called `new`.
pub(super) fn reprint(text: &str, names: &mut Names<'_>, hint: Hint) -> Result<String, SyntaxError> {
    let fixed = Names::new(names.ontology());
    let new = IndividualId::new(names.ontology().vocabulary.individuals.len());
    let mut individual = |spelling: &str| Ok(fixed.find_individual(spelling)?.unwrap_or(new));
    let expression = parse_expression(text, names, &mut individual, hint)?;
    let naming = names.naming(|_| "new".to_owned());
    let (shown, negated) = match expression {
        Expression::Concept(concept) => (render::show(&naming, &concept).to_string(), false),
        Expression::Role { role, negated } => (render::show(&naming, &role).to_string(), negated),
        Expression::Data { property, negated } => (render::show(&naming, &property).to_string(), negated),
        Expression::PropertyInclusion { sub, sup } => (format!("{sub:?} SubPropertyOf {sup:?}"), false),
        Expression::Same { negated } => ("SameAs".to_owned(), negated),
        Expression::Inclusion { sub, sup, negated } => {
            (render::show(&naming, &Statement::SubClassOf(Box::new([sub, sup]))).to_string(), negated)
        }
    };
    Ok(if negated { format!("not ({shown})") } else { shown })
}

pub(super) const QUERIES: [(&str, &str); 22] = [
    ("not Bird", "not Bird"),
    ("-\"Bird\"", "not Bird"),
    ("\":Bird\" or \"http://example.org/zoo#Fish\" or \"<http://example.org/zoo#Seed>\"", "Bird or Fish or Seed"),
    ("'oiseau léger' % a comment\n that %* a %* nested *% one *% Thing or owl:Nothing", "(Bird and Thing) or Nothing"),
    ("not eats some not Fish AND Bird", "(not (eats some (not Fish))) and Bird"),
    ("(inverse eats some (not Bird))", "inverse eats some (not Bird)"),
    ("(inverse (eats)) only Bird", "inverse eats only Bird"),
    ("not (eats min 3 Thing)", "not (eats min 3 Thing)"),
    ("eats min 2 and (feeds Self) and age max 1", "(eats min 2 Thing) and (feeds Self) and (age max 1 rdfs:Literal)"),
    ("not {ann, \"zoé\", bob}", "not {ann, zoé, new}"),
    ("keeps value \"pingu\" or name value \"pingu\"", "(keeps value pingu) or (name value \"pingu\")"),
    ("age some xsd:integer[< 400] and age value -3", "(age some xsd:integer[< 400]) and (age value -3)"),
    ("age only (integer[>1,<=5] or not adultAge)", "age only (xsd:integer[> 1, <= 5] or not xsd:integer[>= 3])"),
    ("tag some {1.5, \"a\"@en, true, \"2\"^^xsd:int}", "tag some {1.5, \"a\"@en, true, 2}"),
    ("not inverse eats", "not (inverse eats)"),
    ("inverse(eats)", "inverse eats"),
    ("-eats", "not (eats)"),
    ("not (not age)", "age"),
    ("not SameAs", "not (SameAs)"),
    ("not Bird SubClassOf (Fish)", "not Bird SubClassOf Fish"),
    ("(Bird or Fish) SubClassOf Food", "Bird or Fish SubClassOf Food"),
    ("not ((Bird) SubClassOf eats min 1)", "not (Bird SubClassOf eats min 1 Thing)"),
];

#[test]
fn every_form_of_query_is_read() {
    let zoo = load(formats::sample("zoo.ofn")).unwrap();
    for (text, expected) in QUERIES {
        assert_eq!(reprint(text, &mut Names::new(&zoo), Hint::default()).as_deref(), Ok(expected), "{text}");
    }
}

#[test]
fn a_faulty_query_is_marked_where_it_is_wrong() {
    let zoo = load(formats::sample("zoo.ofn")).unwrap();
    for (text, marked, cause) in [
        ("Fish or Brid", "Brid", "did you mean `Bird`?"),
        ("ex:Zebra", "ex:Zebra", "#prefix ex:"),
        ("Bird and", "", "expected a class expression, found the end"),
        ("Bird Fish", "Fish", "expected `and`"),
        ("Bird some Fish", "Bird", "is a class, but a property is needed"),
        ("eats and Fish", "eats", "is a property, but a class is needed"),
        ("eats some xsd:int", "xsd:int", "is a datatype"),
        ("inverse age", "age", "no inverse"),
        ("eats min 4294967296", "4294967296", "32 bits"),
        ("age some xsd:integr", "age some xsd:integr", "datatype map"),
        ("near min 2", "near min 2", "because of `Transitive: near`"),
        ("{'nobody'}", "'nobody'", "no individual has the label"),
    ] {
        let fault = reprint(text, &mut Names::new(&zoo), Hint::default()).unwrap_err();
        assert_eq!(&text[fault.range.clone()], marked);
        assert!(fault.notes.iter().chain([&fault.message]).any(|line| line.contains(cause)), "{fault:?}");
    }
}

#[test]
fn arity_settles_punned_and_unknown_names() {
    let ontology = load(functional("Declaration(Class(:p)) Declaration(ObjectProperty(:p))")).unwrap();
    let mut names = Names::new(&ontology);
    for (text, arity) in ["p", "\"q\""].into_iter().cartesian_product([1, 2]) {
        let (text, hint) = (text.replace('q', &format!("q{arity}")), Hint { arity: Some(arity), lenient: true });
        let expression = parse_expression(&text, &mut names, &mut |_| Err(String::new()), hint).unwrap();
        assert_eq!(matches!(expression, Expression::Role { .. }), arity == 2);
    }
    assert_eq!((names.warnings.len(), names.class_count(), names.object_property_count()), (2, 4, 4));
}

fn homonyms() -> Ontology {
    let names = [":a", "x:a", "x:b", "y:b", "y:c", "<urn:z#b>", "<urn:z#>", "<urn:z#x:a>", ":and", ":C_0000001"];
    let declarations = names.map(|name| format!("Declaration(Class({name})) Declaration(NamedIndividual({name}))"));
    let label = "AnnotationAssertion(rdfs:label :C_0000001 \"it's a cell\")";
    load(format!("Prefix(x:=<urn:x#>) Prefix(y:=<urn:y#>) {}", functional(&(declarations.concat() + label)))).unwrap()
}

#[test]
fn the_shortest_spelling_leads_back() {
    let ontology = homonyms();
    let mut names = Names::new(&ontology);
    let spellings = ["a", "x:a", "x:b", "y:b", "c", "<urn:z#b>", "<urn:z#>", "<urn:z#x:a>", "and", "C_0000001"];
    for (index, spelling) in spellings.into_iter().enumerate() {
        assert_eq!(names.shortest_spelling(IndividualId::new(index)), spelling);
        assert_eq!(names.find_individual(spelling), Ok(Some(IndividualId::new(index))));
    }
    for spelling in spellings[..8].iter().chain(&[":and", "'it\\'s a cell'"]) {
        assert_eq!(reprint(spelling, &mut names, Hint::default()).as_deref(), Ok(*spelling));
    }
    let candidates = "`b` is ambiguous: it may be <urn:x#b> or <urn:y#b> or <urn:z#b>";
    assert_eq!(names.find_individual("b").unwrap_err(), candidates);
    assert_eq!(names.find_among("b", &|_| true).unwrap_err().message(), candidates);
    assert_eq!(names.find_individual("y:a"), Ok(None));
    assert_eq!(names.nearest_individual("c_000001").as_deref(), Some("C_0000001"));
    assert_eq!(names.nearest_individual("zebra"), None);
}

#[test]
fn a_program_adds_names_of_its_own() {
    let ontology = homonyms();
    let mut names = Names::new(&ontology);
    names.declare_prefix("w:", "<urn:w#>");
    let (class, role) = (names.declare_class("w:New"), names.declare_role("new"));
    assert_eq!((class.index(), role.index()), (ontology.vocabulary.classes.len(), 2));
    assert_eq!(names.find_among("New", &|_| true), Ok(Some(Entity::Class(class))));
    assert_eq!(names.find_among(":new", &|_| true), Ok(Some(Entity::ObjectProperty(role))));
    assert_eq!(names.declare_class("<urn:w#New>"), class);
    assert_eq!(Ok(Some(Entity::Class(names.declare_class("c")))), names.find_among("y:c", &|_| true));
    assert_eq!(names.expand("w:x").as_deref(), Some("urn:w#x"));
}
