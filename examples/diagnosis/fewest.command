owlingo run ecwa fewest.lp -o circuit.omn --minimize Broken --vary High,reads --ask Broken
