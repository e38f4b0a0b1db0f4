% Wires new machines into a network, so that each gets online and no switch is overloaded.
#ontology "network.omn".
#unique_names.

new(lab; printer).

% Each new machine is plugged into one device in reach, which may be the other new machine.
reach(lab, (north; south; printer)).
reach(printer, (south; lab)).
1 { plug(X,Y) : reach(X,Y) } 1 :- new(X).

% Recursion through the ontology. Under the strong semantics, two machines that are
% only plugged into each other do not put each other online.
online(X) :- DL[uplink += plug, Online += online; uplink some Online](X).
:- new(X), not online(X).

:- DL[uplink += plug; Overloaded](_).

#show plug/2.
