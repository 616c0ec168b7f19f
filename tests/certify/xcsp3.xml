<instance format="XCSP3" type="COP">
  <variables>
    <array id="x" size="[4]" note="a permutation"> 0..3 </array>
    <var id="y"> 0 5 7..9 -3..-3 </var>
    <var id="z" as="y"/>
    <array id="m" size="[2][3]">
      <domain for="m[0][]"> 0..2 </domain>
      <domain for="others"> 0..9 </domain>
    </array>
    <array id="h" size="[2][2]">
      <domain for="h[0][0] h[1][1]"> 0 1 </domain>
    </array>
    <array id="w" size="[4]" as="x"/>
    <array id="c" size="[2]" type="symbolic"> red green blue </array>
  </variables>
  <constraints>
    <extension id="starred"> <list> x[0..1] y </list> <supports> (1,*,5)(3,-128,0) </supports> </extension>
    <extension> <list> y </list> <conflicts> 0 7..8 </conflicts> </extension>
    <extension> <list> y z </list> <conflicts> </conflicts> </extension>
    <extension> <list> c[] </list> <supports> (red,blue)(green,black) </supports> </extension>
    <intension> and(ne(c[0],green),in(c[1],set(red,blue))) </intension>
    <intension> <function> lt(add(x[0], y, mul(z,9000000000000000000)), 7) </function> </intension>
    <block class="clues">
      <group>
        <intension> le(%0,add(%...)) </intension>
        <args> y x[] </args>
        <args> sub(y,1) 2x2 </args>
      </group>
    </block>
    <group> <intension> eq(%0,%1) </intension> <args> c[1] blue </args> </group>
    <slide circular="true">
      <list offset="2"> x[] </list>
      <extension> <list> %0 %1 </list> <conflicts> (0,0)(1,1) </conflicts> </extension>
    </slide>
    <slide> <list> x[] </list> <list collect="2"> m[][] </list> <intension> ge(add(%0,%1,%2),0) </intension> </slide>
    <regular>
      <list> h[][] </list> <transitions> (a,0,b)(a,0,a)(b,1,e) </transitions> <start> a </start> <final> e f </final>
    </regular>
    <mdd> <list> h[][] </list> <transitions> (r,0,n)(n,1,t) </transitions> </mdd>
    <allDifferent> x[] </allDifferent>
    <allDifferent> <list> y z add(y,1) 0 </list> <except> 0 </except> </allDifferent>
    <allDifferent> <list> m[0][] </list> <list> m[1][] </list> <except> (0,0,0) </except> </allDifferent>
    <allDifferent> <matrix> m[][] </matrix> </allDifferent>
    <allEqual> z h[0][0] </allEqual>
    <ordered> <list> m[0][] </list> <lengths> 1 z </lengths> <operator> le </operator> </ordered>
    <ordered case="strictlyIncreasing"> m[1][] </ordered>
    <lex> <list> m[0][] </list> <list> m[1][] </list> <operator> lt </operator> </lex>
    <lex> <matrix> (z,x[0])(x[1],y) </matrix> <operator> le </operator> </lex>
    <precedence> m[0][] </precedence>
    <precedence> <list> x[] </list> <values covered="true"> 1..3 </values> </precedence>
    <sum> <list> x[] </list> <coeffs> 2x2 -1 z </coeffs> <condition> (in,1..3) </condition> </sum>
    <count> <list> x[] </list> <values> z 3 </values> <condition> (notin,{0,1}) </condition> </count>
    <nValues> <list> x[] </list> <except> 0 </except> <condition> (eq,x[2]) </condition> </nValues>
    <cardinality> <list> h[][] </list> <values closed="true"> 0 1 </values> <occurs> x[0] 0..1 </occurs> </cardinality>
    <minimum> <list> x[] </list> <condition> (eq,z) </condition> </minimum>
    <maximumArg rank="last"> <list startIndex="1"> x[] </list> <condition> (eq,3) </condition> </maximumArg>
    <element> <list startIndex="-1"> 4 5 5 </list> <index rank="first"> z </index> <value> y </value> </element>
    <element> <list> x[] </list> <condition> (gt,2) </condition> </element>
    <element> <matrix startColIndex="1"> m[][] </matrix> <index> x[0] x[2] </index> <value> y </value> </element>
    <channel> w[] </channel>
    <channel> <list startIndex="1"> z </list> <list> x[0..1] </list> </channel>
    <channel> <list> h[][] </list> <value> x[0] </value> </channel>
    <noOverlap> <origins> x[] </origins> <lengths> 1x4 </lengths> </noOverlap>
    <noOverlap zeroIgnored="false"> <origins> (z,z)(x[0],y) </origins> <lengths> (2,2)(z,1) </lengths> </noOverlap>
    <cumulative>
      <origins> m[0][] </origins> <lengths> 3x3 </lengths> <ends> m[1][] </ends> <heights> 1 z 2 </heights>
      <condition> (le,y) </condition>
    </cumulative>
    <binPacking> <list> h[][] </list> <sizes> 2 3 </sizes> <condition> (ge,2) </condition> </binPacking>
    <binPacking> <list> h[][] </list> <sizes> 2 3 </sizes> <conditions> (eq,2)(lt,y) </conditions> </binPacking>
    <binPacking> <list> h[][] </list> <sizes> 2 3 </sizes> <limits> 2 3 </limits> </binPacking>
    <binPacking> <list> h[][] </list> <sizes> 2 3 </sizes> <loads> x[1..3] </loads> </binPacking>
    <knapsack>
      <list> h[][] </list> <weights> 2 3 </weights> <condition> (le,3) </condition>
      <profits> 4 5 </profits> <condition> (ge,y) </condition>
    </knapsack>
    <circuit> <list> x[] </list> <size> 4 </size> </circuit>
    <instantiation> <list> y z </list> <values> 5 * </values> </instantiation>
    <clause> not(h[1][1]) not(h[0][0]) </clause>
  </constraints>
  <objectives> <maximize type="sum"> <list> y mul(x[1],x[2]) </list> <coeffs> -1 3 </coeffs> </maximize> </objectives>
  <annotations> <decision> x[] </decision> </annotations>
</instance>
