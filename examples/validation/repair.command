owlingo run repair -o staff.ttl -n 0
