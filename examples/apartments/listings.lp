% The apartments on offer. Whatever is not said of one is false of it.
bedrooms(a1,1). hasSize(a1,50). floor(a1,1). hasPrice(a1,300).
bedrooms(a2,2). hasSize(a2,45). floor(a2,0). hasPrice(a2,335).
bedrooms(a3,2). hasSize(a3,65). floor(a3,2). hasPrice(a3,350).
bedrooms(a4,2). hasSize(a4,55). floor(a4,1). hasPrice(a4,330). garden(a4,15).
bedrooms(a5,3). hasSize(a5,55). floor(a5,0). hasPrice(a5,350). garden(a5,15).
bedrooms(a6,2). hasSize(a6,60). floor(a6,3). hasPrice(a6,370).
bedrooms(a7,3). hasSize(a7,65). floor(a7,1). hasPrice(a7,375). garden(a7,12).

central(a1; a2; a5; a6; a7).
allowsPets(a1; a2; a3; a5; a7).
withLift(a4).
