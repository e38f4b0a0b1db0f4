owlingo run poole -o wine.omn --defaults wine.df --ask WhiteWine --ask ServedCold -n 0
