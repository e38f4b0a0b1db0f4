owlingo run cwa -o staff.omn
