<?xml version="1.0"?>
<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">
<!-- 512 nodes in a torus, with round figures in the range of a Cray XT4's: 2 GB/s on a link, and
     about 5 microseconds from one rank to the next. Most of that is spent at the two ends, which
     simulate.py sets. -->
<platform version="4.1">
  <cluster id="torus" topology="TORUS" topo_parameters="8,8,8" prefix="node" suffix=""
           radical="0-511" speed="1Gf" bw="2GBps" lat="0.5us"/>
</platform>
