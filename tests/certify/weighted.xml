<instance>
  <presentation format="XCSP 2.1" type="WCSP"/>
  <domains><domain name="D">0..2</domain></domains>
  <variables><variable name="a" domain="D"/><variable name="b" domain="D"/></variables>
  <relations>
    <relation name="R" arity="2" semantics="soft" defaultCost="1">5:0 1|2 2|<infinity/>:1 1|5000000000:0 1</relation>
    <relation name="S" arity="1" semantics="conflicts">0</relation>
  </relations>
  <functions>
    <function name="F" return="int">
      <parameters>int x</parameters><expression><functional>mul(x,10)</functional></expression>
    </function>
  </functions>
  <constraints maximalCost="5000000015" initialCost="3">
    <constraint name="soft" scope="a b" reference="R"/>
    <constraint name="hard" scope="b" reference="S"/>
    <constraint name="priced" scope="b" reference="F"><parameters>b</parameters></constraint>
  </constraints>
</instance>
