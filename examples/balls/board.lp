%  9 red    10 green  11 green  12 blue
%  5 green   6 red     7 blue    8 red
%  1 red     2 blue    3 blue    4 green
hasColour((1; 6; 8; 9), red).
hasColour((2; 3; 7; 12), blue).
hasColour((4; 5; 10; 11), green).

% up(X,Y): X lies on Y.
up(5,1). up(6,2). up(7,3). up(8,4). up(9,5). up(10,6). up(11,7). up(12,8).
left(1,2). left(2,3). left(3,4). left(5,6). left(6,7). left(7,8). left(9,10). left(10,11). left(11,12).

chosen(2).
