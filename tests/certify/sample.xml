<instance>
  <presentation name="sample" format="XCSP 2.1">Every kind of item.</presentation>
  <domains nbDomains="2">
    <domain name="D" nbValues="5">8 1..3 -2</domain>
    <domain name="E" nbValues="10">0..9</domain>
  </domains>
  <variables nbVariables="3">
    <variable name="a" domain="D"/><variable name="b" domain="D"/><variable name="c" domain="E"/>
  </variables>
  <relations nbRelations="3">
    <relation name="R" arity="2" nbTuples="3" semantics="supports">3 -2|1 2|1 2</relation>
    <relation name="S" arity="1" nbTuples="2" semantics="conflicts">300|8</relation>
    <relation name="T" arity="1" nbTuples="1" semantics="conflicts">-70000</relation>
  </relations>
  <predicates nbPredicates="1">
    <predicate name="P">
      <parameters>int x int y int gap</parameters>
      <expression><functional>gt(abs(sub(x,y)),add(gap,-1))</functional></expression>
    </predicate>
  </predicates>
  <constraints nbConstraints="7">
    <constraint name="table" scope="a b" reference="R"/>
    <constraint name="unary" scope="a" reference="S"/>
    <constraint name="apart" scope="b c" reference="P"><parameters>c b 4</parameters></constraint>
    <constraint name="distinct" scope="a b c" reference="global:allDifferent"/>
    <constraint name="sum" scope="a c" reference="global:weightedSum">
      <parameters>[{2 a} {-3 c}] <lt/> 12</parameters>
    </constraint>
    <constraint name="pick" scope="a b c" reference="global:element"><parameters>a [b c 7] 2</parameters></constraint>
    <constraint name="load" scope="a b c" reference="global:cumulative">
      <parameters>[{a 4 <nil/> 2} {<nil/> b c 1}] 3</parameters>
    </constraint>
  </constraints>
</instance>
