BeforeAll {
    Import-Module "$PSScriptRoot/../../out/Sola"
    Import-Module "$PSScriptRoot/Support/Support.psm1"
    Copy-SampleData $TestDrive
    Push-Location $TestDrive
    $script:pair = @{
        Kernel        = Get-SolaKernel kernels.fits
        Noise         = Get-SolaNoise noise.fits
        WarningAction = 'SilentlyContinue'
    }
    $script:shape = @{ Fwhm = 15; DepthFwhm = 2 }
    $script:target = New-SolaTarget 1 -Quantity vx @shape
}

AfterAll {
    Pop-Location
}

Describe 'Invoke-SolaInversion' {
    It 'gives one result for each target, in order, each at the noise level' {
        $inversions = 3, 1, 2 | New-SolaTarget -Quantity vy, vx @shape | Invoke-SolaInversion @pair -NoiseLevel 30

        ($inversions | ForEach-Object { "$($_.Quantity)$($_.Depth)" }) -join ' ' | Should -Be 'vy3 vx3 vy1 vx1 vy2 vx2'
        $inversions | ForEach-Object { [Math]::Abs($_.Noise / 30 - 1) | Should -BeLessThan 1e-3 }
    }

    It 'equals the NumPy baseline' {
        @{ quantities = 'vz', 'vx'; depths = 1, 3.5; fwhm = 15; depthFwhm = 2; mu = @(3e-8); gridSize = 90 } |
            ConvertTo-Json | Set-Content case.json
        $baseline = Invoke-Python (Get-RepositoryPath benchmarks/baseline/baseline.py) ., case.json `
            -Module astropy, scipy, threadpoolctl | ConvertFrom-Json

        $inversions = 1, 3.5 | New-SolaTarget -Quantity vz, vx @shape | Invoke-SolaInversion @pair -Mu 3e-8 -GridSize 90

        foreach ($i in 0..3) {
            [Math]::Abs($inversions[$i].Misfit / $baseline.misfit[$i] - 1) | Should -BeLessThan 1e-8
            [Math]::Abs($inversions[$i].Noise / $baseline.noise[$i] - 1) | Should -BeLessThan 1e-8
        }
    }

    It 'shows a table that fits 80 columns, with units and every digit' {
        $table = @(1e-7, 1e-30 | ForEach-Object { New-SolaTarget 7 -Quantity vz -Fwhm 5 -DepthFwhm 2 |
            Invoke-SolaInversion @pair -Mu $_ -GridSize 84 -WarningAction Ignore }) | Out-String -Width 80

        $table | Should -Match 'Quantity +Depth\(Mm\) +Noise +TotalError +Unit +Gain +Corr\. +Reached\(Mm\)'
        $table | Should -Match ' \d\.\d\de\+\d m/s '
        $table | Should -Not -Match "$([char] 0x2026)"
    }

    It 'reports a bad target, and solves the others' {
        $inversions = 1, 99, 2 | New-SolaTarget -Quantity vx @shape |
            Invoke-SolaInversion @pair -Mu 1e-7 -ErrorVariable problems -ErrorAction SilentlyContinue

        $inversions.Depth | Should -Be 1, 2
        $problems.FullyQualifiedErrorId | Should -BeLike 'DepthOutsideBox,*'
        $problems.TargetObject.Depth | Should -Be 99
    }

    It 'refuses <Case>' -ForEach @(
        @{ Case = 'an unknown quantity'; Target = @{ Quantity = 'c2' }; Settings = @{}; Message = '*c2*vx, vy, vz*' }
        @{ Case = 'no quantity among several'; Target = @{}; Settings = @{}; Message = '*-Quantity*' }
        @{
            Case     = 'a depth above the box'
            Target   = @{ Quantity = 'vx'; Depth = -3 }
            Settings = @{}
            Message  = '*-Depth -3 Mm is outside*positive downward*'
        }
        @{
            Case     = 'both -Mu and -NoiseLevel'
            Target   = @{ Quantity = 'vx' }
            Settings = @{ Mu = 1; NoiseLevel = 30 }
            Message  = '*Give one*'
        }
        @{ Case = 'a negative mu'; Target = @{ Quantity = 'vx' }; Settings = @{ Mu = -1 }; Message = '*-Mu*' }
        @{
            Case     = 'a level out of reach'
            Target   = @{ Quantity = 'vx' }
            Settings = @{ NoiseLevel = 1e-6 }
            Message  = '*ranges from * to * m/s*-Unconstrained*'
        }
        @{
            Case     = 'a grid under the box'
            Target   = @{ Quantity = 'vx' }
            Settings = @{ GridSize = 20 }
            Message  = '*-GridSize 20*at least 41*'
        }
        @{
            Case     = 'shifts for the Fourier method'
            Target   = @{ Quantity = 'vx' }
            Settings = @{ Shifts = 3 }
            Message  = '*-Method RealSpace*'
        }
        @{
            Case     = 'a width in km'
            Target   = @{ Quantity = 'vx'; Fwhm = 15000 }
            Settings = @{}
            Message  = '*limit is 4096*in Mm*'
        }
    ) {
        $wanted = @{ Depth = 1 } + $shape
        $_.Target.GetEnumerator() | ForEach-Object { $wanted[$_.Key] = $_.Value }

        { New-SolaTarget @wanted | Invoke-SolaInversion @pair @Settings } | Should -Throw $Message
    }

    It 'refuses noise with <Case>' -ForEach @(
        @{ Case = 'another pixel'; Noise = @{ PixelSize = 2 }; Message = '*pixel*1.5*2*' }
        @{ Case = 'other names'; Noise = @{ Name = 'a', 'c' }; Message = "*'b'*" }
        @{ Case = 'another unit'; Noise = @{ Unit = 'nHz' }; Message = '*nHz*' }
    ) {
        $described = @{ Name = 'a', 'b'; PixelSize = 1.5; Unit = 's' }
        $kernel = New-SolaKernel -Values ([double[, , , ,]]::new(2, 1, 2, 3, 3)) -Height 0, -2 `
            -Quantity vx @described -AxisOrder measurement, quantity, z, y, x
        $Noise.GetEnumerator() | ForEach-Object { $described[$_.Key] = $_.Value }
        $covariance = New-SolaNoise -Values ([double[, , ,]]::new(2, 2, 3, 3)) @described

        { $target | Invoke-SolaInversion -Kernel $kernel -Noise $covariance -Mu 1 } | Should -Throw $Message
    }

    It 'warns where <Case>' -ForEach @(
        @{
            Case     = 'the mean brings most of the noise'
            Include  = '*'
            Quantity = 'vz'
            Warning  = '*k = 0*-Unconstrained*'
        }
        @{
            Case     = "the target's quantity has no integral"
            Include  = '*_oi_*'
            Quantity = 'vx'
            Warning  = '*No measurement has an integral for vx*'
        }
    ) {
        $null = New-SolaTarget 1 -Quantity $Quantity @shape |
            Invoke-SolaInversion -Kernel (Get-SolaKernel kernels.fits -Include $Include) -Noise $pair.Noise -Mu 1e-3 `
            -GridSize 90 -WarningVariable warnings -WarningAction SilentlyContinue

        @($warnings.Message -like $Warning).Count | Should -Be 1
    }

    It 'shows progress, and stops <Work> when asked' -ForEach @(
        @{
            Work = 'an L-curve'
            Code = '$targets | Measure-SolaLCurve @inputs -Mu (1..3000) -Tolerance 0 -GridSize 600'
        }
        @{ Work = 'the search for weights'; Code = '$targets | Measure-SolaLCurve @inputs -Mu (1..3000) -Tolerance 0' }
    ) {
        $setUp = 'Import-Module $args[0]; $inputs = $args[1]; $targets = $args[2]; '
        $targets = 1..300 | ForEach-Object { $_ / 50 } | New-SolaTarget -Quantity vx @shape
        $shell = [powershell]::Create().AddScript($setUp + $Code)
        $null = $shell.AddArgument((Get-RepositoryPath out/Sola)).AddArgument($pair).AddArgument($targets)
        $running = $shell.BeginInvoke()
        $progress = $shell.Streams.Progress
        while (-not ($running.IsCompleted -or $progress.ReadAll().StatusDescription -match '^S(olv|eek)')) {
            Start-Sleep -Milliseconds 20
        }

        # The work would take an hour, so only a real stop ends it in time.
        $shell.BeginStop($null, $null).AsyncWaitHandle.WaitOne(60000) | Should -BeTrue
        $shell.InvocationStateInfo.State | Should -Be Stopped
        $shell.Streams.Error | Should -BeNullOrEmpty
    }

    It 'tells its grid, its wave vectors, its memory and the time of each stage' {
        $told = ($target | Invoke-SolaInversion @pair -Mu 1e-7 -Verbose 4>&1).Message -join "`n"

        'Grid: \d+ x \d+', 'Wave vectors: \d+ of', 'Memory: .*batch', 'Seeking the weights took' |
            ForEach-Object { $told | Should -Match $_ }
    }
}

Describe 'The figures of periodic weights on other maps' {
    It 'are found once the kernels are back, however often that failed before' {
        Copy-Item kernels.fits moving.fits
        $options = @{ Noise = $pair.Noise; Mu = 1e-9; GridSize = 84; WarningAction = 'Ignore' }
        $vz = New-SolaTarget 1 -Quantity vz @shape
        $inversion = $vz | Invoke-SolaInversion -Kernel (Get-SolaKernel moving.fits) @options

        Move-Item moving.fits moved.fits
        [double]::IsNaN($inversion.MapNoise) | Should -BeTrue
        $inversion | Export-SolaData unchecked.fits -WarningAction Ignore
        Move-Item moved.fits moving.fits

        $map = $inversion | Get-SolaMap (Get-SolaTravelTime tau.fits) -WarningAction Ignore
        $map.Noise | Should -Be ($vz | Invoke-SolaInversion -Kernel $pair.Kernel @options).MapNoise
        $map.Noise | Should -BeGreaterThan $inversion.Noise
        { Import-SolaData unchecked.fits | Get-SolaMap (Get-SolaTravelTime tau.fits) -WarningAction Stop 3> $null } |
            Should -Throw '*known only on its periodic grid*'
    }

    It 'can be stopped while a property is read' {
        $inversions = 1..300 | ForEach-Object { $_ / 50 } | New-SolaTarget -Quantity vx -Fwhm 200 -DepthFwhm 2 |
            Invoke-SolaInversion @pair -Mu 1e-7 -GridSize 2500 -Tolerance 1e-2 -ThrottleLimit 1
        $shell = [powershell]::Create().AddScript('Write-Information reading; $args[0].MapNoise; 1')
        $running = $shell.AddArgument($inversions[0]).BeginInvoke()
        while (-not $running.IsCompleted -and -not $shell.Streams.Information.Count) {
            Start-Sleep -Milliseconds 20
        }
        Start-Sleep -Milliseconds 500

        # The check would take hours.
        $shell.BeginStop($null, $null).AsyncWaitHandle.WaitOne(60000) | Should -BeTrue
        $shell.InvocationStateInfo.State | Should -Be Stopped
    }
}

Describe 'Measure-SolaLCurve' {
    It 'gives a point for each target and mu, with one corner a curve' {
        $points = 1, 2 | New-SolaTarget -Quantity vx @shape | Measure-SolaLCurve @pair -Mu 1e-6, 1e-8, 1e-7

        $points.Depth | Should -Be 1, 1, 1, 2, 2, 2
        $points.Mu | Should -Be 1e-6, 1e-8, 1e-7, 1e-6, 1e-8, 1e-7
        ($points | Where-Object IsCorner).Depth | Should -Be 1, 2
    }

    It 'hands a point on to the inversion, with its settings' {
        $point = $target | Measure-SolaLCurve @pair -CrossTalkWeight 5 -GridSize 64 | Where-Object IsCorner

        $inversion = $point | Invoke-SolaInversion -WarningAction SilentlyContinue

        "$($inversion.Settings)" | Should -Be 'Fourier, GridSize 64, CrossTalkWeight 5'
        foreach ($figure in 'Mu', 'Misfit', 'CrossTalk', 'Noise') {
            [Math]::Abs($inversion.$figure / $point.$figure - 1) | Should -BeLessThan 1e-9
        }
    }
}

Describe 'New-SolaTarget -DepthProfile' {
    BeforeAll {
        $script:gaussians = 1, 3 | New-SolaTarget -Quantity vx @shape | Invoke-SolaInversion @pair -Mu 1e-7

        function Assert-Gaussian([double[]] $Misfit) {
            $Misfit.Count | Should -Be 2
            0, 1 | ForEach-Object { [Math]::Abs($Misfit[$_] / $gaussians[$_].Misfit - 1) | Should -BeLessThan 1e-9 }
        }
    }

    It "keeps each turn's value of a loop variable" {
        $targets = foreach ($centre in 1, 3) {
            New-SolaTarget -Quantity vx -Fwhm 15 -DepthProfile {
                param($depth) 7 * [Math]::Pow(0.5, [Math]::Pow($depth - $centre, 2))
            }
        }

        Assert-Gaussian ($targets | Invoke-SolaInversion @pair -Mu 1e-7).Misfit
    }

    It 'works on other threads' {
        $module = Get-RepositoryPath out/Sola
        $inputs = $pair
        $inversions = 1, 3 |
            New-SolaTarget -Quantity vx -Fwhm 15 `
            -DepthProfile { param($depth, $centre) [Math]::Pow(0.5, [Math]::Pow($depth - $centre, 2)) } |
            ForEach-Object -Parallel {
                Import-Module $using:module
                $_ | Invoke-SolaInversion @using:inputs -Mu 1e-7
            }

        Assert-Gaussian ($inversions | Sort-Object Depth).Misfit
    }

    It 'refuses a block that <Case>' -ForEach @(
        @{ Case = 'throws'; Block = { throw 'no such layer' }; Message = '*no such layer*' }
        @{ Case = 'gives nothing'; Block = {}; Message = '*one number*' }
        @{
            Case    = 'gives NaN above the surface'
            Block   = { param($depth) [Math]::Sqrt($depth) }
            Message = '*NaN*negative ones too*'
        }
        @{ Case = 'is zero everywhere'; Block = { 0 }; Message = '*no integral*' }
    ) {
        { New-SolaTarget -Quantity vx -Fwhm 15 -DepthProfile $Block | Invoke-SolaInversion @pair -Mu 1e-7 } |
            Should -Throw $Message
    }
}

Describe 'Get-SolaAveragingKernel' {
    It 'needs the kernels for a saved inversion, and then gives the same values' {
        $inversion = $target | Invoke-SolaInversion @pair -Mu 1e-7 -GridSize 48
        $inversion | Export-SolaData saved.fits

        { Import-SolaData saved.fits | Get-SolaAveragingKernel -ErrorAction Stop } |
            Should -Throw '*-Kernel*kernels.fits*'
        $again = Import-SolaData saved.fits | Get-SolaAveragingKernel -Kernel $pair.Kernel -WarningAction Stop

        $again.Values.Shape | Should -Be 3, 16, 48, 48
        $first = $inversion | Get-SolaAveragingKernel
        [Linq.Enumerable]::SequenceEqual($again.Values.ToArray(), $first.Values.ToArray()) | Should -BeTrue
    }
}

Describe 'examples/ManyDepths.ps1' {
    It 'maps ten depths from <Source>' -ForEach @(
        @{
            Source = 'files'
            Paths  = @{ KernelPath = 'kernels.fits'; NoisePath = 'noise.fits'; TravelTimePath = 'tau.fits' }
            Level  = @{ NoiseLevel = 30 }
        }
        @{ Source = 'nothing'; Paths = @{}; Level = @{} }
    ) {
        $inversions = & (Get-RepositoryPath examples/ManyDepths.ps1) $Source @Paths @Level 3> $null

        $inversions.Count | Should -Be 20
        (Import-SolaData $Source/flows.fits).Depth | Should -Be $inversions.Depth
        foreach ($row in Import-Csv $Source/figures.csv) {
            $Level.Count ? ([Math]::Abs($row.Noise / 30 - 1) | Should -BeLessThan 1e-3) :
                ([double] $row.TotalError | Should -BeGreaterThan ([double] $row.Noise))
        }
    }
}
