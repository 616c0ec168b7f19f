<instance format="XCSP3" type="COP">
  <variables>
    <array id="x" size="[4]" note="Every construct that version 3 adds to XCSP3."> 0..9 </array>
    <array id="b" size="[2]"> 0 1 </array>
    <var id="price"> 0..10000000000 </var>
  </variables>
  <constraints>
    <extension> <list> x[0] price </list> <supports> (1,*)(2,5000000000) </supports> </extension>
    <allEqual> <list> x[0..1] </list> <list> x[2..3] </list> <except> (0,0) </except> </allEqual>
    <flow> <list> x[0..2] </list> <balance> 2 0 -2 </balance> <arcs> (0,1)(1,2)(0,2) </arcs> </flow>
    <flow>
      <list> x[0..1] </list> <balance> 1 -1 </balance> <arcs> (1,2)(2,1) </arcs>
      <weights> 3 4 </weights> <condition> (le,price) </condition>
    </flow>
    <extension type="hybrid-2">
      <list> x[0..2] </list> <supports> (≤1,*,{0,3})(2..3,∁{1},c0+c1)(﹥c2-1,4,≠c0) </supports>
    </extension>
    <regular>
      <list> x[] </list> <transitions> (a,≤1,b)(b,*,a)(b,7,b) </transitions> <start> a </start> <final> a b </final>
    </regular>
    <mdd> <list> x[0..1] </list> <transitions> (r,{0, 2},n)(n,1..5,t) </transitions> </mdd>
    <allDifferent reifiedBy="b[0]"> x[] </allDifferent>
    <intension hreifiedFrom="b[0]"> lt(x[0],x[1]) </intension>
    <intension hreifiedTo="b[1]"> eq(x[2],3) </intension>
    <ifThenElse>
      <not> <extension> <list> x[0..1] </list> <conflicts> (1,1) </conflicts> </extension> </not>
      <or> <allEqual> x[] </allEqual> <and> <clause> b[] </clause> </and> </or>
      <xor> <intension> b[0] </intension> <intension> b[1] </intension> </xor>
    </ifThenElse>
    <group>
      <sum> <list> %0 %1 </list> <condition> (%2,%3) </condition> </sum>
      <args> x[0..1] in {0,2} </args> <args> x[2..3] le 7 </args>
    </group>
    <group>
      <regular> <list> %0 </list> <transitions> (e,0,e)(e,1,o) </transitions> <start> %1 </start> <final> %... </final> </regular>
      <args> b[0] e e o </args> <args> b[1] e unknown o </args>
    </group>
  </constraints>
  <objectives combination="lexico"> <minimize> price </minimize> <maximize type="sum"> x[] </maximize> </objectives>
</instance>
