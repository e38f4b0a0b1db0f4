% What the staff data must satisfy, beyond being consistent.
#ontology "staff.ttl".

% Every employee but the head has a known manager.
:- DL[Employee](X), not DL[Head](X), not DL[reportsTo](X,_).

% Nobody works more than 48 hours.
:- DL[hours](X,Hours), Hours > 48.
