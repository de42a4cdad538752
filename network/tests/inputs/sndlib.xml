<network><networkStructure><nodes coordinatesType="geographical">
<node id="0"><coordinates><x>1</x><y>2</y></coordinates></node><node id="1"/></nodes>
<links><link id="l"><source>0</source><target>1</target></link></links></networkStructure>
<demands><demand id="d"><source>0</source><target>1</target><demandValue>3.5</demandValue></demand></demands></network>
