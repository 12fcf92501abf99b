% A catalogue for configurator.cpp: offer(Part, Option, Price), and rules about pick(Part, Option). The comment on a
% rule's first line is what a customer is told about it.
offer(frame,steel,300;  frame,aluminium,450;  frame,carbon,1400).
offer(gears,single,40;  gears,hub,220;        gears,derailleur,160).
offer(drive,chain,30;   drive,belt,140).
offer(brakes,rim,50;    brakes,disc,170).
offer(motor,none,0;     motor,rear,600;       motor,mid,950).
offer(rack,none,0;      rack,luggage,45;      rack,child_seat,120).

:- pick(drive,belt), pick(gears,derailleur).         % A derailleur cannot shift a belt.
:- pick(motor,rear), pick(gears,hub).                % The rear hub has room for a motor or for gears, not both.
:- pick(motor,M), M != none, pick(brakes,rim).       % A motor needs disc brakes.
:- pick(motor,mid), pick(frame,steel).               % The steel frame has no mount for a mid motor.
:- pick(frame,carbon), pick(rack,R), R != none.      % The carbon frame takes no rack.
:- pick(rack,child_seat), pick(gears,single).        % A child seat needs gears.
