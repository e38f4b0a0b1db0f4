% A program on top of an encoding: of the minimal diagnoses, one with the fewest broken gates.

#minimize { 1,X : holds("Broken",X) }.
