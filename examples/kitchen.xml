<!--
  Three people fit a kitchen. Each job takes some hours and some of them, and some jobs must wait for others.
  When should each job start, so that all are done soonest?
-->
<instance format="XCSP3" type="COP">
  <variables>
    <var id="strip" note="the hour at which this job starts"> 0..48 </var>
    <var id="plumb" as="strip"/>
    <var id="wire" as="strip"/>
    <var id="plaster" as="strip"/>
    <var id="assemble" as="strip"/>
    <var id="floor" as="strip"/>
    <var id="paint" as="strip"/>
    <var id="hang" as="strip"/>
    <var id="tile" as="strip"/>
    <var id="connect" as="strip"/>
    <var id="done" note="the hour by which all have ended"> 0..48 </var>
  </variables>
  <constraints>
    <group note="a job, its hours, and what must wait for it">
      <intension> le(add(%0,%1),%2) </intension>
      <args> strip    3 plumb   </args>
      <args> strip    3 wire    </args>
      <args> strip    3 floor   </args>
      <args> plumb    4 plaster </args>
      <args> wire     5 plaster </args>
      <args> plaster  4 paint   </args>
      <args> plaster  4 hang    </args>
      <args> assemble 6 hang    </args>
      <args> hang     3 tile    </args>
      <args> hang     3 connect </args>
      <args> floor    5 connect </args>
      <args> paint    4 done    </args>
      <args> tile     4 done    </args>
      <args> connect  2 done    </args>
    </group>
    <cumulative note="never more than three people at work">
      <origins> strip plumb wire plaster assemble floor paint hang tile connect </origins>
      <lengths> 3     4     5    4       6        5     4     3    4    2       </lengths>
      <heights> 3     1     1    2       2        2     1     3    1    2       </heights>
      <condition> (le,3) </condition>
    </cumulative>
    <noOverlap note="there is one ladder">
      <origins> wire plaster paint tile </origins>
      <lengths> 5    4       4     4    </lengths>
    </noOverlap>
  </constraints>
  <objectives>
    <minimize> done </minimize>
  </objectives>
</instance>
