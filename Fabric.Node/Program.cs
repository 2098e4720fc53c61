using System.CommandLine;
using Fabric.Node.CommandLine;

var root = new RootCommand("A multicast router that keeps forwarding when its control plane dies.");
root.Add(CliCommand.Create());
root.Add(CheckCommand.Create());
return await Exit.RunAsync(root, args);
