% Chooses vendors. One grants a rebate to whoever buys two parts there, and we only buy with a rebate.
#ontology "shops.omn".
#unique_names.   % without this, two parts might be one, and would not count as two

needed(frame; wheels; saddle; lamp).

% Each part comes from exactly one vendor that sells it.
1 { buy(V,P) : DL[sells](V,P) } 1 :- needed(P).

% The ontology has the terms of the rebate. `+=` asks it: what if we bought this?
rebate(V) :- DL[supplies += buy; Discounter](V).

:- buy(V,_), not rebate(V).

#show buy/2.
#show rebate/1.
