using System.Text.Json;

namespace Fabric.Node.Labs.Wiring;

/// <summary>What a <c>wire</c> check can count.</summary>
internal enum Message
{
    Data,
    Query,
    Report,
    Leave,
    PimHello,
    PimJoin,
    PimPrune,
    PimRegister,
    PimRegisterStop,
    PimAssert,
    PimBootstrap,
    PimGraft,
    PimStateRefresh,
    PimDf,
    Gre,
}

internal static class Messages
{
    extension(Message message)
    {
        /// <summary>As a lab file spells it.</summary>
        public string Word => JsonNamingPolicy.KebabCaseLower.ConvertName(message.ToString());
    }
}
