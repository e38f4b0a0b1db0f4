owlingo run reiter -o people.omn --defaults nixon.df --ask Pacifist --ask 'not Pacifist' --cautious
