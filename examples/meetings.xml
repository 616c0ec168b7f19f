<instance>
  <presentation name="meetings" format="XCSP 2.1">
    Five meetings need a starting hour each. Not all seven wishes can be met, but six can.
  </presentation>
  <domains nbDomains="1">
    <domain name="Hour" nbValues="4">9..11 14</domain>
  </domains>
  <variables nbVariables="5">
    <variable name="planning" domain="Hour"/>
    <variable name="design" domain="Hour"/>
    <variable name="review" domain="Hour"/>
    <variable name="budget" domain="Hour"/>
    <variable name="hiring" domain="Hour"/>
  </variables>
  <relations nbRelations="2">
    <relation name="Morning" arity="1" nbTuples="3" semantics="supports">9|10|11</relation>
    <relation name="BackToBack" arity="2" nbTuples="2" semantics="supports">9 10|10 11</relation>
  </relations>
  <predicates nbPredicates="1">
    <predicate name="Before">
      <parameters>int first int second</parameters>
      <expression><functional>lt(first,second)</functional></expression>
    </predicate>
  </predicates>
  <constraints nbConstraints="7">
    <constraint name="lead_attends" arity="4" scope="planning design review budget" reference="global:allDifferent"/>
    <constraint name="plan_first" arity="2" scope="planning design" reference="Before"><parameters>planning design</parameters></constraint>
    <constraint name="design_first" arity="2" scope="design review" reference="Before"><parameters>design review</parameters></constraint>
    <constraint name="budget_first" arity="2" scope="budget hiring" reference="Before"><parameters>budget hiring</parameters></constraint>
    <constraint name="early_review" arity="1" scope="review" reference="Morning"/>
    <constraint name="early_hiring" arity="1" scope="hiring" reference="Morning"/>
    <constraint name="one_sitting" arity="2" scope="design review" reference="BackToBack"/>
  </constraints>
</instance>
