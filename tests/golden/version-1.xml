<?xml version="1.0" encoding="UTF-8"?>
<instance>
  <presentation name="golden" format="XCSP 2.1">Every construct of the native format.</presentation>
  <domains nbDomains="2">
    <domain name="Small" nbValues="5">+8 1..3 -2</domain>
    <domain name="Wide" nbValues="4294967296">-2147483648..2147483647</domain>
  </domains>
  <variables nbVariables="3">
    <variable name="a" domain="Small"/>
    <variable name="b" domain="Small"/>
    <variable name="côté" domain="Wide"/>
  </variables>
  <relations nbRelations="4">
    <relation name="Bytes" arity="2" nbTuples="3" semantics="supports">3 -2|127 -128|3 -2</relation>
    <relation name="Shorts" arity="1" nbTuples="3" semantics="conflicts">1|128|-32768</relation>
    <relation name="Empty" arity="3" nbTuples="0" semantics="conflicts"/>
    <relation name="Words" arity="3" nbTuples="1" semantics="conflicts">1 -2147483648 2147483647</relation>
  </relations>
  <predicates nbPredicates="2">
    <predicate name="Arithmetic">
      <parameters>int x int y</parameters>
      <expression>
        <functional>ne(max(min(pow(mod(div(mul(sub(add(abs(neg(y)),x),1),2),3),4),5),6),-7),if(true,x,y))</functional>
      </expression>
    </predicate>
    <predicate name="Logic">
      <parameters>int x</parameters>
      <expression>
        <functional>iff(xor(or(and(not(eq(x,0)),ge(x,1)),gt(x,2)),le(x,3)),or(lt(x,4),false))</functional>
      </expression>
    </predicate>
  </predicates>
  <constraints nbConstraints="12">
    <constraint name="C0" arity="2" scope="b a" reference="Bytes"/>
    <constraint name="C1" arity="3" scope="a a côté" reference="Words"/>
    <constraint name="C2" arity="1" scope="b" reference="Arithmetic"><parameters>-4 b</parameters></constraint>
    <constraint name="C3" arity="2" scope="a b" reference="global:allDifferent"/>
    <constraint name="C4" scope="côté" reference="global:element"><parameters>2 [a côté 7] b</parameters></constraint>
    <constraint name="C5" scope="a b" reference="global:cumulative">
      <parameters>[{a 4 <nil/> 2} {<nil/> 1 b 3} {b <nil/> 9 1} {a 1 4 0}] 6</parameters>
    </constraint>
    <constraint name="C6" scope="a b" reference="global:weightedSum"><parameters>[{2 a} {-3 b}] <eq/> 12</parameters></constraint>
    <constraint name="C7" scope="a" reference="global:weightedSum"><parameters>[] <ne/> a</parameters></constraint>
    <constraint name="C8" scope="a" reference="global:weightedSum"><parameters>[] <ge/> b</parameters></constraint>
    <constraint name="C9" scope="a" reference="global:weightedSum"><parameters>[] <gt/> b</parameters></constraint>
    <constraint name="C10" scope="a" reference="global:weightedSum"><parameters>[] <le/> a</parameters></constraint>
    <constraint name="C11" scope="a" reference="global:weightedSum"><parameters>[] <lt/> a</parameters></constraint>
  </constraints>
</instance>
