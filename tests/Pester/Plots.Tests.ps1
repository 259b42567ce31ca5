BeforeAll {
    Import-Module "$PSScriptRoot/../../out/Sola"
    Import-Module "$PSScriptRoot/Support/Support.psm1"
    Push-Location $TestDrive

    $measurements = New-SolaMeasurement f oi, ew, ns 8
    $script:kernel = $measurements | New-SolaKernel -Size 41 -MaximumDepth 6 -LayerCount 10 -WarningAction Ignore
    $script:noise = $measurements | New-SolaNoise -Size 41 -WarningAction Ignore

    function Get-Word([string] $Path) {
        ([xml] (Get-Content -LiteralPath $Path -Raw)).SelectNodes('//@aria-label').Value
    }
}

AfterAll {
    Pop-Location
}

Describe 'The pictures' {
    BeforeAll {
        $targets = New-SolaTarget -Depth 1 -Quantity vx, vy, vz -Fwhm 15 -DepthFwhm 2
        $inversions = $targets | Invoke-SolaInversion -Kernel $kernel -Noise $noise -Mu 1e-7 -WarningAction Ignore
        $travelTimes = New-SolaTravelTime $kernel -Supergranule -Size 64
        $script:objects = @{
            Kernel      = $kernel
            Noise       = $noise
            TravelTimes = $travelTimes
            Target      = $targets[0]
            Weights     = $inversions[0]
            Averaging   = $inversions[0] | Get-SolaAveragingKernel
            LCurves     = $targets | Measure-SolaLCurve -Kernel $kernel -Noise $noise -WarningAction Ignore
            Maps        = $inversions | Get-SolaMap -TravelTime $travelTimes -Periodic -WarningAction Ignore
        }
    }

    It 'draws <Kind> with its names and units' -ForEach @(
        @{ Kind = 'Kernel'; Words = 'f_ns_8, vz', 'depth (Mm)', 'K (*s (m/s)?? Mm??)' }
        @{ Kind = 'Noise'; Words = 'f_oi_8', 'along y', 'covariance (*s?)' }
        @{ Kind = 'TravelTimes'; Words = 'f_ew_8', 'y (Mm)', 'travel time (*s)' }
        @{ Kind = 'Target'; Words = 'Target: vx at 1 Mm', 'depth 1 Mm; FWHM 15 Mm' }
        @{ Kind = 'Weights'; Words = 'f_ew_8', 'weight (*(m/s) s??)' }
        @{
            Kind  = 'Averaging'
            Words = 'Target: vx at 1 Mm', 'Averaging kernel', 'Cross-talk from vy', 'Cross-talk from vz'
        }
        @{ Kind = 'LCurves'; Words = 'relative misfit', 'noise (m/s)', 'vz at 1 Mm (corner *)' }
        @{ Kind = 'Maps'; Words = 'Flow at 1 Mm', 'vz (m/s)', 'noise: vx *, vy *, vz * m/s', '[1-9]*0 m/s' }
    ) {
        $objects[$Kind] | Export-SolaPlot "$Kind.svg" -Scale 0.5 | Should -BeNullOrEmpty
        $found = Get-Word "$Kind.svg"
        foreach ($pattern in $Words) {
            $found -like $pattern | Should -Not -BeNullOrEmpty -Because "the picture should say '$pattern'"
        }
    }

    It 'draws results read from a file as it drew them before' -ForEach 'Weights', 'Averaging', 'LCurves', 'Maps' {
        $objects[$_] | Export-SolaData "$_.fits"
        $objects[$_] | Export-SolaPlot before.png -Scale 0.5 -Force
        Import-SolaData "$_.fits" | Export-SolaPlot after.png -Scale 0.5 -Force
        (Get-FileHash after.png).Hash | Should -Be (Get-FileHash before.png).Hash
    }

    It 'draws a depth profile from a script block' {
        $bump = { param($depth) [Math]::Exp( - [Math]::Pow($depth - 6, 2)) }
        New-SolaTarget -Quantity vx -Fwhm 10 -DepthProfile $bump | Export-SolaPlot custom.svg
        Get-Word custom.svg | Should -Contain 'Target: vx at 6 Mm'
    }

    It 'asks for the kernels of a target that matches them' {
        $target = New-SolaTarget -MatchKernel -Quantity vx -Fwhm 15
        { $target | Export-SolaPlot matched.svg } | Should -Throw '*-Kernel*'
        $target | Export-SolaPlot matched.svg -Kernel $kernel
        Get-Word matched.svg | Should -Contain 'depth (Mm)'
    }

    It 'shows the measurements, quantities and depth asked for, under a title that stays text' {
        $title = '<b>"R&D"</b> ' + [char] 0x160
        $kernel | Export-SolaPlot chosen.svg -Measurement *_EW_*, f_ns_8 -Quantity vy -Depth 99 -Title $title
        $found = Get-Word chosen.svg
        $found -like 'f_*' | Should -Be 'f_ew_8, vy', 'f_ns_8, vy'
        $found | Should -Contain 'depth 6 Mm'
        $found | Should -Contain $title
    }
}

Describe 'Writing a picture' {
    It 'writes a PNG whose size follows -Scale, relative to the location and with brackets in its name' {
        $widths = foreach ($scale in 1, 3) {
            $noise | Export-SolaPlot "noise [$scale].PNG" -Measurement f_oi_8 -Scale $scale
            $bytes = [IO.File]::ReadAllBytes("$TestDrive/noise [$scale].PNG")
            [Text.Encoding]::ASCII.GetString($bytes, 1, 3) | Should -BeExactly 'PNG'
            256 * $bytes[18] + $bytes[19]
        }
        $widths[1] | Should -Be (3 * $widths[0])
    }

    It 'replaces a file only with -Force, and not under -WhatIf or after a refusal' {
        Set-Content kept.svg 'old'
        { $noise | Export-SolaPlot kept.svg } | Should -Throw '*-Force*'
        $noise | Export-SolaPlot kept.svg -Force -WhatIf
        { $noise | Export-SolaPlot kept.svg -Force -Measurement p9* } | Should -Throw '*-Measurement*f_oi_8*'
        Get-Content kept.svg | Should -Be 'old'
        $noise | Export-SolaPlot kept.svg -Force
        Get-Word kept.svg | Should -Contain 'f_oi_8'
    }

    It 'refuses another format before the pipeline runs' {
        { & { throw 'The pipeline ran.' } | Export-SolaPlot noise.pdf } | Should -Throw '*.png or .svg*'
    }

    It 'reports an object that has no picture, and draws the rest' {
        'text', $noise | Export-SolaPlot rest.svg -ErrorVariable errors -ErrorAction SilentlyContinue
        $errors.FullyQualifiedErrorId | Should -BeLike 'NoPicture,*'
        Get-Word rest.svg | Should -Contain 'f_oi_8'
    }

    It 'warns of an empty pipeline and writes nothing' {
        @() | Export-SolaPlot empty.png -WarningVariable warnings -WarningAction SilentlyContinue
        $warnings | Should -HaveCount 1
        'empty.png' | Should -Not -Exist
    }

    It 'gives the same picture from parallel runspaces' {
        $module = (Get-Module Sola).ModuleBase
        1..4 | ForEach-Object -Parallel {
            Import-Module $using:module
            $using:noise | Export-SolaPlot "parallel$_.png" -Scale 1
        }
        (Get-FileHash parallel?.png).Hash | Group-Object | ForEach-Object Count | Should -Be 4
    }

    It 'loads the drawing libraries only when it draws' {
        Invoke-ChildShell {
            $loaded = {
                $names = [AppDomain]::CurrentDomain.GetAssemblies().GetName().Name
                @($names -match '^(Sola.Plots|ScottPlot|SkiaSharp)$').Count
            }
            $sigma = New-SolaNoise -Values 1, 2
            $null = Get-Command Export-SolaPlot -Syntax
            & $loaded
            $sigma | Export-SolaPlot sigma.png
            & $loaded
        } | Should -Be 0, 3
    }
}
