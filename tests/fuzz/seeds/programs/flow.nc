o<cut> sub
G1 X[#1 * SIN[30]] Y[ATAN[1]/[2] ** 2 MOD 3] F#<_feed>
o<cut> endsub
#<_feed> = [ABS[-100] + SQRT[4]]
G0 X0 Y0 Z0
o1 repeat [2]
o2 if [EXISTS[#<_feed>] AND 1]
o<cut> call [1]
o2 else
o2 endif
o1 endrepeat
o3 do
#2 = [#2 + 1]
o3 while [#2 LT 2]
M2
