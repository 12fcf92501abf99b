% Three stable models.
1 { drink(tea); drink(coffee) } 1.
{ milk }.
:- drink(tea), milk.
cup.
