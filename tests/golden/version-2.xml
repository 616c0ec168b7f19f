<instance format="XCSP3" type="COP">
  <variables>
    <array id="x" size="[4]" note="Every construct of the core."> 0..9 </array>
    <array id="m" size="[2][3]">
      <domain for="m[0][] m[1][0]"> 0 1 </domain>
      <domain for="m[1][2]"> -5 2..4 </domain>
    </array>
    <var id="y"> -9223372036854775808..9223372036854775807 </var>
    <var id="z" as="y"/>
    <var id="colour" type="symbolic"> red green </var>
  </variables>
  <constraints>
    <extension> <list> x[0] x[1] </list> <supports> (1,*)(300,-2) </supports> </extension>
    <extension> <list> y </list> <conflicts> 1 3..5 </conflicts> </extension>
    <extension> <list> colour x[0] </list> <conflicts> (red,1)(blue,2) </conflicts> </extension>
    <intension id="wide"> or(eq(colour,green),in(y,set(1,9223372036854775807)),lt(dist(z,x[3]),4)) </intension>
    <regular>
      <list> x[] </list> <transitions> (a,0,b)(b,1,a) </transitions> <start> a </start> <final> a b </final>
    </regular>
    <mdd> <list> x[0..1] </list> <transitions> (r,0,n)(n,1,t) </transitions> </mdd>
    <block class="comparisons">
      <allDifferent> x[0] add(x[1],1) </allDifferent>
      <allDifferent> <list> x[0..1] </list> <list> x[2..3] </list> <except> (0,0) </except> </allDifferent>
      <allDifferent> <matrix> (x[0],x[1])(x[2],x[3]) </matrix> <except> 0 </except> </allDifferent>
      <allEqual> m[][0] </allEqual>
      <ordered> <list> x[0..2] </list> <lengths> 2 y </lengths> <operator> le </operator> </ordered>
      <lex> <matrix> m[][0..0] </matrix> <operator> ge </operator> </lex>
      <precedence> <list> x[] </list> <values covered="true"> 0 1 </values> </precedence>
    </block>
    <group id="sums">
      <sum> <list> %... </list> <coeffs> 2x2 -1 </coeffs> <condition> (ge,%0) </condition> </sum>
      <args> 3 x[0..1] y </args>
      <args> z m[0][] </args>
    </group>
    <count> <list> x[] </list> <values> 1 y </values> <condition> (in,1..2) </condition> </count>
    <nValues> <list> x[] </list> <except> 0 </except> <condition> (notin,{1,3}) </condition> </nValues>
    <cardinality> <list> x[] </list> <values closed="true"> 0 1 2 </values> <occurs> 1 0..2 y </occurs> </cardinality>
    <minimum> <list> x[] </list> <condition> (eq,y) </condition> </minimum>
    <maximumArg rank="last"> <list startIndex="1"> x[] </list> <condition> (ne,2) </condition> </maximumArg>
    <element> <list> 3 x[1] 5 </list> <index> x[0] </index> <value> y </value> </element>
    <element> <matrix> (1,2)(3,4) </matrix> <index> x[0] x[1] </index> <condition> (lt,y) </condition> </element>
    <channel> x[] </channel>
    <channel> <list> x[0..1] </list> <list startIndex="1"> m[0][] </list> </channel>
    <channel> <list> m[0][] </list> <value> y </value> </channel>
    <noOverlap zeroIgnored="false"> <origins> (x[0],x[1])(x[2],x[3]) </origins> <lengths> (1,y)(2,0) </lengths> </noOverlap>
    <cumulative>
      <origins> x[0..1] </origins> <lengths> 2 3 </lengths> <ends> x[2..3] </ends> <heights> 1 y </heights>
      <condition> (le,4) </condition>
    </cumulative>
    <binPacking> <list> x[0..1] </list> <sizes> 3 4 </sizes> <condition> (le,5) </condition> </binPacking>
    <binPacking> <list> x[0..1] </list> <sizes> 3 4 </sizes> <conditions> (le,5)(in,0..4) </conditions> </binPacking>
    <binPacking> <list> x[0..1] </list> <sizes> 3 4 </sizes> <loads> y z </loads> </binPacking>
    <knapsack>
      <list> x[0..1] </list>
      <weights> 1 2 </weights> <condition> (le,9) </condition>
      <profits> 3 4 </profits> <condition> (ge,y) </condition>
    </knapsack>
    <circuit> <list> x[] </list> <size> y </size> </circuit>
    <instantiation> <list> x[0..1] </list> <values> 1 * </values> </instantiation>
    <clause> m[0][0] not(m[0][1]) </clause>
    <slide circular="true"> <list offset="2"> x[] </list> <intension> ne(%0,%2) </intension> </slide>
  </constraints>
  <objectives> <maximize type="sum"> <list> x[0] mul(y,z) </list> <coeffs> 2 -1 </coeffs> </maximize> </objectives>
</instance>
