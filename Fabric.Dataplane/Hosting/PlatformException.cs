namespace Fabric.Dataplane.Hosting;

/// <summary>A missing device, privilege, library or kernel feature. The message names it and its remedy.</summary>
internal sealed class PlatformException(string message) : Exception(message);
