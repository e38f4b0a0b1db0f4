owlingo run poole -o circuit.omn --defaults working.df --ask Broken -n 0
